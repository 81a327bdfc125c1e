"""What a run consists of, its plan, and its folder."""
