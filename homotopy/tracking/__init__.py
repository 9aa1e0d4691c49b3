"""The path tracker and its precision ladder. It knows no system."""
