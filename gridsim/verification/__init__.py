"""Does a design survive? Judged from what is built alone; nothing here imports the planner."""
