"""Where the power goes in the solved wall."""
