package table

// Join returns one table with the rows of all parts. There must be at least one part, and all but
// the last must have the same length. The parts are not copied, so each must stay valid after the
// next is yielded. Each must also show all its rows.
func Join(parts Parts) (Table, error) {
	var kept []Table
	var whole Table
	for part, err := range parts {
		if err != nil {
			return Table{}, err
		}
		kept = append(kept, part)
		whole.Len += part.Len
	}
	size := kept[0].Len
	for c, first := range kept[0].Columns {
		column := Column{Name: first.Name}
		switch {
		case first.IsText():
			column.text = func(dst []byte, i int) []byte { return kept[i/size].Columns[c].text(dst, i%size) }
		case first.IsInteger():
			column.integer = func(i int) (int64, bool) { return kept[i/size].Columns[c].integer(i % size) }
		default:
			column.float = func(i int) float64 { return kept[i/size].Columns[c].float(i % size) }
		}
		whole.Columns = append(whole.Columns, column)
	}
	return whole, nil
}
