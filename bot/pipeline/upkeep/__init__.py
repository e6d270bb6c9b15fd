"""Work on the pipeline's rows outside any turn: when they grow old, come back from an archive, or lose their user."""
