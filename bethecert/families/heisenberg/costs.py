"""What its work costs, and where that is refused."""

SITES = 48
COUNTED: dict[str, int] = {}
LISTED: dict[str, int] = {}
THIN = {magnons: max(16, 5 * magnons + 3) for magnons in range(6)}
THIN_STATES = dict.fromkeys(range(11), SITES + 1) | THIN
