package cli

import "crutchlab/processing/gait"

// legs prints what body-worn units showed, if there were any.
func (t *table) legs(body *gait.Body) {
	if body == nil {
		return
	}
	t.legRows(body, "Feet", body.StrideRows())
	if rows := body.StepRows(); len(rows) > 0 {
		t.row()
		t.row("Steps, estimated", "Unit", "both feet")
		for _, row := range rows {
			t.row(row.Label, row.Unit, row.Values[0])
		}
	}
	t.legRows(body, "Joint angles", body.ParameterRows(true))
	t.legRows(body, "Other planes (less reliable)", body.ParameterRows(false))
	if len(body.Coordination) > 0 {
		t.row()
	}
	for _, c := range body.Coordination {
		t.row(c.String())
	}
	if body.Pattern != "" {
		t.row("The gait is " + body.Pattern + ".")
	}
}

func (t *table) legRows(body *gait.Body, title string, rows []gait.LegRow) {
	if len(rows) == 0 {
		return
	}
	header := []string{title, "Unit"}
	for _, leg := range body.Legs {
		header = append(header, leg.Side)
	}
	t.row()
	t.row(header...)
	for _, row := range rows {
		t.row(append([]string{row.Label, row.Unit}, row.Values...)...)
	}
}
