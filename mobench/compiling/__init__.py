"""The compiler cache, and the small things that all compiled code shares."""
