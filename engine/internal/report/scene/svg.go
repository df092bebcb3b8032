package scene

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image/color"
	"image/png"
	"io"
	"math"
	"strconv"
	"strings"
)

type svgWriter struct{ bytes.Buffer }

// InlineSVG returns an svg element for an HTML page.
func (s *Scene) InlineSVG() string {
	return s.svg(fmt.Sprintf(`role="img" aria-label="%s"`, escape(s.Title))).String()
}

// WriteSVG writes a file that stands alone.
func (s *Scene) WriteSVG(w io.Writer) error {
	_, err := s.svg(fmt.Sprintf(`xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%s" height="%s"`,
		tenths(s.Width), tenths(s.Height))).WriteTo(w)
	return err
}

func (s *Scene) svg(attributes string) *svgWriter {
	w := &svgWriter{}
	fmt.Fprintf(w, `<svg %s viewBox="0 0 %s %s" font-family="%s" stroke-linejoin="round">`+"\n",
		attributes, tenths(s.Width), tenths(s.Height), fontFamily)
	w.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	for _, shape := range s.shapes {
		shape.svg(w)
	}
	w.WriteString("</svg>\n")
	return w
}

func (p Path) svg(w *svgWriter) {
	if len(p.Lines) == 0 {
		return
	}
	w.WriteString(`<path d="`)
	for _, line := range p.Lines {
		w.polyline(line)
	}
	w.WriteByte('"')
	w.paint("fill", p.Fill)
	if p.Stroke.A != 0 {
		w.paint("stroke", p.Stroke)
		fmt.Fprintf(w, ` stroke-width="%s"`, tenths(p.Width))
	}
	if len(p.Dashes) > 0 {
		fmt.Fprintf(w, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(p.Dashes), "[]"))
	}
	w.WriteString("/>\n")
}

// polyline writes steps, which are shorter than positions. They are taken
// between rounded points, so that rounding does not add up.
func (w *svgWriter) polyline(line []Point) {
	var last Point
	for i, p := range line {
		p = Point{math.Round(p.X*10) / 10, math.Round(p.Y*10) / 10}
		w.WriteByte("Ml "[min(i, 2)])
		w.WriteString(tenths(p.X - last.X))
		w.WriteByte(' ')
		w.WriteString(tenths(p.Y - last.Y))
		last = p
	}
}

// A dot is a line of no length with round ends: a third the size of a circle.
func (d Dots) svg(w *svgWriter) {
	if len(d.At) == 0 {
		return
	}
	w.WriteString(`<path d="`)
	for _, p := range d.At {
		w.WriteString("M" + tenths(p.X) + " " + tenths(p.Y) + "h.01")
	}
	fmt.Fprintf(w, `" stroke-linecap="round" stroke-width="%s"`, tenths(2*d.Radius))
	w.paint("stroke", d.Color)
	w.WriteString("/>\n")
}

func (t Text) svg(w *svgWriter) {
	fmt.Fprintf(w, `<text x="%s" y="%s" font-size="%s"`, tenths(t.At.X), tenths(t.At.Y+t.baseline()), tenths(t.Size))
	w.paint("fill", t.Color)
	switch t.Anchor {
	case Middle:
		w.WriteString(` text-anchor="middle"`)
	case End:
		w.WriteString(` text-anchor="end"`)
	}
	if t.AngleDeg != 0 {
		fmt.Fprintf(w, ` transform="rotate(%s %s %s)"`, tenths(-t.AngleDeg), tenths(t.At.X), tenths(t.At.Y))
	}
	w.WriteString(">" + escape(t.Text) + "</text>\n")
}

func (m Image) svg(w *svgWriter) {
	fmt.Fprintf(w, `<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" xlink:href="data:image/png;base64,%s"/>`+"\n",
		tenths(m.Box.Left), tenths(m.Box.Top), tenths(m.Box.Width()), tenths(m.Box.Height()), base64.StdEncoding.EncodeToString(m.encoded()))
}

func (m Image) encoded() []byte {
	var file bytes.Buffer
	// Encoding to memory fails only for an empty image, which then shows nothing.
	_ = png.Encode(&file, m.Pixels)
	return file.Bytes()
}

func (w *svgWriter) paint(attribute string, c color.NRGBA) {
	if c.A == 0 {
		fmt.Fprintf(w, ` %s="none"`, attribute)
		return
	}
	fmt.Fprintf(w, ` %s="%s"`, attribute, Hex(c))
	if c.A != 255 {
		fmt.Fprintf(w, ` %s-opacity="%.2f"`, attribute, float64(c.A)/255)
	}
}

// Hex writes a colour as CSS does, without its opacity.
func Hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func tenths(v float64) string {
	return strconv.FormatFloat(float64(int64(math.Round(v*10)))/10, 'f', -1, 64)
}

func escape(text string) string { return html.EscapeString(OneLine(text)) }
