"""The second stage: from text to trees of numbers, lists and named values."""
