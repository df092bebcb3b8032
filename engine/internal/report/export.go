package report

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/antflow/antflow/engine/internal/report/chart"
	"github.com/antflow/antflow/engine/internal/report/scene"
	"github.com/antflow/antflow/internal/network"
	"github.com/antflow/antflow/plugins/sdk"
)

// networkOf leaves out a sweep's gaps. It fails if the frequencies do not rise.
func networkOf(sweep sdk.Sweep, z0Ohm float64) (network.Network, error) {
	n := network.Network{Z0Ohm: []float64{cmp.Or(z0Ohm, 50)}}
	for i, ghz := range sweep.FrequencyGHz {
		if sum := ghz + sweep.Re[i] + sweep.Im[i]; !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			n.FrequencyGHz, n.S = append(n.FrequencyGHz, ghz), append(n.S, complex(sweep.Re[i], sweep.Im[i]))
		}
	}
	return n, network.CheckFrequencies(n.FrequencyGHz)
}

// millimetres is exact to a nanometre, and has no exponent.
func millimetres(v float64) string {
	return strconv.FormatFloat(float64(int64(math.Round(v*1e6)))/1e6, 'f', -1, 64)
}

// bounds has the least x and y as Left and Top.
func bounds(d sdk.Drawing) scene.Box {
	var xs, ys []float64
	for _, s := range d.Shapes {
		xs, ys = append(xs, s.XMM...), append(ys, s.YMM...)
	}
	return scene.Box{Left: slices.Min(xs), Top: slices.Min(ys), Right: slices.Max(xs), Bottom: slices.Max(ys)}
}

// writeOutline writes the shapes alone at full size, for a mask or a cutter.
func writeOutline(w io.Writer, d sdk.Drawing) error {
	const margin = 1
	box := bounds(d)
	width, height := millimetres(box.Width()+2*margin), millimetres(box.Height()+2*margin)
	var text bytes.Buffer
	fmt.Fprintf(&text, `<svg xmlns="http://www.w3.org/2000/svg" width="%smm" height="%smm" viewBox="%s %s %[1]s %[2]s">`+"\n",
		width, height, millimetres(box.Left-margin), millimetres(-box.Bottom-margin))
	fmt.Fprintf(&text, "<title>%s</title>\n", html.EscapeString(scene.OneLine(d.Title)))
	for _, s := range d.Shapes {
		points := make([]string, len(s.XMM))
		for i := range points {
			points[i] = millimetres(s.XMM[i]) + "," + millimetres(-s.YMM[i])
		}
		// A filled shape has no stroke, which would make it larger than it is.
		element, paint := "polygon", `fill="`+scene.Hex(chart.FinishOf(s).Fill)+`"`
		if s.Role == "wire" {
			element, paint = "polyline", `fill="none" stroke="#000" stroke-width="0.2"`
		}
		fmt.Fprintf(&text, `<%s class="%s" points="%s" %s/>`+"\n", element, layerOf(s), strings.Join(points, " "), paint)
	}
	text.WriteString("</svg>\n")
	_, err := text.WriteTo(w)
	return err
}

// layerOf keeps cut-outs and ports off the layer of the metal around them, and
// uses only what DXF allows in a name.
func layerOf(s sdk.Shape) string {
	name := strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' || r == '-' {
			return r
		}
		return '_'
	}, strings.ToUpper(cmp.Or(s.Layer, s.Role, "metal")))
	name = name[:min(len(name), 24)]
	if role := strings.ToUpper(s.Role); (role == "CUTOUT" || role == "PORT") && name != role {
		name += "_" + role
	}
	return name
}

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
