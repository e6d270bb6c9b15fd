"""What runs by the clock: reminders and cron jobs, and the pulse. The pipeline asks them what is due."""
