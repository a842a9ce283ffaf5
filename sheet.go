package crutchlab

// Sheet is a table of results for a person or a statistics program. Unlike a [Table] it may hold words.
type Sheet struct {
	Name    string
	Columns []string
	Rows    [][]Cell
}

// Cell holds words or, when Text is empty, a number. NaN is an empty cell.
type Cell struct {
	Text   string
	Number float64
}
