"""What words mean: the files of `vocabulary/`, loaded and searched."""
