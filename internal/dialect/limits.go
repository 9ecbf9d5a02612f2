package dialect

import "gorm.io/gorm/clause"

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

// BytesOfAnyServer is what BytesPerStatement gives at the least. PostgreSQL ends a
// message at 1 GB. MySQL has a setting, which is 1 MB in the smallest common setups.
func (d Dialect) BytesOfAnyServer() int {
	if d == mysql {
		return 1 << 20 / 2
	}
	return 1 << 28
}

// BytesPerStatement is how many bytes of values one statement may bind. It is half
// of MySQL's packet, because a driver that puts values in the SQL may double them.
func (d Dialect) BytesPerStatement(c Conn) (int, error) {
	if d != mysql {
		return d.BytesOfAnyServer(), nil
	}
	const driversPacket = 64 << 20
	var packet int
	err := c.Scan(clause.Expr{SQL: "SELECT @@max_allowed_packet"}, &packet)
	return min(packet, driversPacket) / 2, err
}
