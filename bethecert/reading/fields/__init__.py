"""The third stage: from trees to rows, by what their names say."""
