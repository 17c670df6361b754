"""What a plan costs, and which rules it breaks."""
