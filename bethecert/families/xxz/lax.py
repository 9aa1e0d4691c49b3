"""Its Lax operator."""
