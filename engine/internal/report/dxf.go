package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/antflow/antflow/engine/internal/report/chart"
	"github.com/antflow/antflow/engine/internal/report/scene"
	"github.com/antflow/antflow/plugins/sdk"
)

// dxf is a file of group codes and values.
type dxf struct{ bytes.Buffer }

func (d *dxf) put(pairs ...any) {
	for i := 0; i < len(pairs); i += 2 {
		v := pairs[i+1]
		if number, ok := v.(float64); ok {
			v = millimetres(number)
		}
		fmt.Fprintf(d, "%3d\r\n%v\r\n", pairs[i], v)
	}
}

// writeDXF writes release 12, which CAD and board tools of any age import.
func writeDXF(w io.Writer, drawing sdk.Drawing) error {
	const dimensions, inMillimetres = "DIMENSIONS", 4
	layers := []string{dimensions}
	for _, s := range drawing.Shapes {
		layers = append(layers, layerOf(s))
	}
	slices.Sort(layers)
	layers = slices.Compact(layers)
	box := bounds(drawing)

	var d dxf
	d.put(0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, "AC1009", 9, "$INSUNITS", 70, inMillimetres,
		9, "$EXTMIN", 10, box.Left, 20, box.Top, 30, 0, 9, "$EXTMAX", 10, box.Right, 20, box.Bottom, 30, 0, 0, "ENDSEC")
	d.put(0, "SECTION", 2, "TABLES", 0, "TABLE", 2, "LTYPE", 70, 1,
		0, "LTYPE", 2, "CONTINUOUS", 70, 0, 3, "Solid line", 72, 65, 73, 0, 40, 0, 0, "ENDTAB", 0, "TABLE", 2, "LAYER", 70, len(layers))
	for i, layer := range layers {
		d.put(0, "LAYER", 2, layer, 70, 0, 62, i%7+1, 6, "CONTINUOUS")
	}
	d.put(0, "ENDTAB", 0, "ENDSEC", 0, "SECTION", 2, "ENTITIES")
	for _, s := range drawing.Shapes {
		layer, closed := layerOf(s), 1
		if s.Role == "wire" {
			closed = 0
		}
		d.put(0, "POLYLINE", 8, layer, 66, 1, 10, 0, 20, 0, 30, 0, 70, closed)
		for i := range s.XMM {
			d.put(0, "VERTEX", 8, layer, 10, s.XMM[i], 20, s.YMM[i], 30, 0)
		}
		d.put(0, "SEQEND", 8, layer)
	}
	for _, dimension := range drawing.Dimensions {
		line := chart.LineOf(dimension)
		for _, ends := range [][2]scene.Point{{line.From, line.Start}, {line.Start, line.End}, {line.End, line.To}} {
			if ends[0] != ends[1] {
				d.put(0, "LINE", 8, dimensions, 10, ends[0].X, 20, ends[0].Y, 30, 0, 11, ends[1].X, 21, ends[1].Y, 31, 0)
			}
		}
		x, y := (line.Start.X+line.End.X)/2, (line.Start.Y+line.End.Y)/2
		d.put(0, "TEXT", 8, dimensions, 10, x, 20, y, 30, 0, 40, max(box.Width(), box.Height())/50, 1, dxfText(line.Label),
			50, line.AngleDeg, 72, 1, 11, x, 21, y, 31, 0, 73, 1)
	}
	d.put(0, "ENDSEC", 0, "EOF")
	_, err := d.WriteTo(w)
	return err
}

// dxfText spells out what is not ASCII, and what DXF would take for a control
// sequence, within the 255 characters that a value may have.
func dxfText(text string) string {
	var out strings.Builder
	for _, r := range scene.OneLine(text) {
		switch {
		case out.Len() > 240:
			return out.String()
		case r > 0xFFFF:
			out.WriteByte('?')
		case r > '~' || r == '%' || r == '^' || r == '\\':
			fmt.Fprintf(&out, `\U+%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
