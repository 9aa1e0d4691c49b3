"""The commands, in the order in which the help lists them. They import whatever is heavy only when they run."""

from bethecert.cli.commands.census import count, plot, solve, state, table
from bethecert.cli.commands.comparison import bench, compare
from bethecert.cli.commands.judging import certify, check, verify
from bethecert.cli.commands.symbolic import eliminant, ideal, sum

COMMANDS = (table, count, solve, state, compare, certify, verify, check, ideal, eliminant, sum, plot, bench)
