"""What the jobs will cost, on this machine or another."""
