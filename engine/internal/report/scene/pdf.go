package scene

import (
	"bytes"
	"image/color"
	"io"
	"strconv"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

const pointsPerPixel = 0.75

type pdfWriter struct {
	*fpdf.Fpdf
	images int
}

// WritePDF writes one page of vectors, with the font embedded.
func (s *Scene) WritePDF(w io.Writer) error {
	page := &pdfWriter{Fpdf: fpdf.NewCustom(&fpdf.InitType{
		UnitStr: "pt",
		Size:    fpdf.SizeType{Wd: s.Width * pointsPerPixel, Ht: s.Height * pointsPerPixel},
	})}
	// Fixed dates and a fixed order make the same figure the same bytes.
	page.SetCreationDate(time.Unix(0, 0).UTC())
	page.SetModificationDate(time.Unix(0, 0).UTC())
	page.SetCatalogSort(true)
	page.SetAutoPageBreak(false, 0)
	page.SetTitle(basicPlane(s.Title), true)
	// Subsetting writes into the bytes that it is given.
	page.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF))
	page.AddPage()
	page.SetLineJoinStyle("round")
	page.TransformBegin()
	page.TransformScale(100*pointsPerPixel, 100*pointsPerPixel, 0, 0)
	for _, shape := range s.shapes {
		shape.pdf(page)
	}
	page.TransformEnd()
	return page.Output(w)
}

func (w *pdfWriter) use(c color.NRGBA) {
	w.SetAlpha(float64(c.A)/255, "Normal")
	w.SetFillColor(int(c.R), int(c.G), int(c.B))
	w.SetDrawColor(int(c.R), int(c.G), int(c.B))
	w.SetTextColor(int(c.R), int(c.G), int(c.B))
}

func (p Path) pdf(w *pdfWriter) {
	trace := func(c color.NRGBA, operator string) {
		if c.A == 0 || len(p.Lines) == 0 {
			return
		}
		w.use(c)
		for _, line := range p.Lines {
			for i, at := range line {
				if i == 0 {
					w.MoveTo(at.X, at.Y)
				} else {
					w.LineTo(at.X, at.Y)
				}
			}
		}
		w.DrawPath(operator)
	}
	w.SetLineWidth(p.Width)
	w.SetDashPattern(p.Dashes, 0)
	trace(p.Fill, "F")
	trace(p.Stroke, "D")
}

func (d Dots) pdf(w *pdfWriter) {
	w.use(d.Color)
	for _, at := range d.At {
		w.Circle(at.X, at.Y, d.Radius, "F")
	}
}

func (t Text) pdf(w *pdfWriter) {
	text := basicPlane(t.Text)
	w.use(t.Color)
	w.SetFont("sans", "", t.Size)
	w.TransformBegin()
	w.TransformRotate(t.AngleDeg, t.At.X, t.At.Y)
	w.Text(t.At.X-float64(t.Anchor)*TextWidth(text, t.Size), t.At.Y+t.baseline(), text)
	w.TransformEnd()
}

func (m Image) pdf(w *pdfWriter) {
	w.images++
	name, options := strconv.Itoa(w.images), fpdf.ImageOptions{ImageType: "PNG"}
	w.SetAlpha(1, "Normal")
	w.RegisterImageOptionsReader(name, options, bytes.NewReader(m.encoded()))
	w.ImageOptions(name, m.Box.Left, m.Box.Top, m.Box.Width(), m.Box.Height(), false, options, 0, "")
}

// basicPlane replaces characters past 16 bits, which the PDF library cannot index.
func basicPlane(text string) string {
	return strings.Map(func(r rune) rune {
		if r > 0xFFFF {
			return '?'
		}
		return r
	}, OneLine(text))
}
