package dialect

import (
	"cmp"
)

// RowsPerStatement is how many rows fit one statement when each binds the
// given number of values. Room is left for the rest of the statement.
func (d Dialect) RowsPerStatement(varsPerRow int) int {
	const rest = 2000
	vars := 65535
	if d == sqlite {
		vars = 32766
	}
	return max(1, (vars-rest)/max(1, varsPerRow))
}

// KeysPerStatement is RowsPerStatement for rows that are named by a key of so
// many columns. MySQL's planner gives up on a longer list of keys, and scans.
func (d Dialect) KeysPerStatement(columns, varsPerRow int) int {
	if d == mysql {
		return min(d.RowsPerStatement(varsPerRow), 16_000/max(1, columns))
	}
	return d.RowsPerStatement(varsPerRow)
}

// BytesPerStatement is how many bytes of values one statement may bind, on the server that has
// described the table. A zero table stands for any server. PostgreSQL ends a message at 1 GB.
// MySQL gets half of its packet, because a driver that puts values in the SQL may double them.
func (d Dialect) BytesPerStatement(described StoredTable) int {
	const smallestPacket, driversPacket = 1 << 20, 64 << 20
	if d == mysql {
		return min(cmp.Or(described.packet, smallestPacket), driversPacket) / 2
	}
	return 1 << 28
}
