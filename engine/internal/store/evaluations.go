package store

import (
	"database/sql"
	"errors"
)

// Group is consecutive evaluations of a log, committed together.
type Group struct {
	First, Count int
	Data         []byte
}

// PutGroup stores a group. It may write past the end of Data.
func (db *DB) PutGroup(log string, g Group) error {
	return db.write(false, "INSERT OR REPLACE INTO evaluations VALUES (?, ?, ?, ?)", log, g.First, g.Count, seal(g.Data))
}

// GroupAt returns the group that starts at an evaluation. Past the end of the
// log its Count is 0.
func (db *DB) GroupAt(log string, first int) (Group, error) {
	g := Group{First: first}
	err := db.sql.QueryRow("SELECT count, data FROM evaluations WHERE log = ? AND first = ?", log, first).Scan(&g.Count, &g.Data)
	if errors.Is(err, sql.ErrNoRows) {
		return g, nil
	} else if err != nil {
		return g, db.explain(err)
	}
	if g.Data, err = unseal(g.Data); err != nil {
		return g, db.damaged(err)
	}
	return g, nil
}

// Truncate removes the groups that start at or after an evaluation.
func (db *DB) Truncate(log string, first int) error {
	return db.write(false, "DELETE FROM evaluations WHERE log = ? AND first >= ?", log, first)
}

// Evaluations counts what is stored for a stage. A nil DB has none.
func (db *DB) Evaluations(stageKey string) (count int, err error) {
	if db == nil {
		return 0, nil
	}
	err = db.sql.QueryRow("SELECT coalesce(sum(count), 0) FROM evaluations WHERE substr(log, 1, length(?1)) = ?1", stageKey).Scan(&count)
	return count, db.explain(err)
}
