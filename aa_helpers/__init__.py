"""Anderson acceleration, in the notation of De Sterck, He and Krzysik."""
