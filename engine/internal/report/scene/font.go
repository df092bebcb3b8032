package scene

import (
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// Liberation Sans has the metrics of Arial and Helvetica, so a browser with any
// of the three sets the text as it was measured here.
const fontFamily = "Arial,Helvetica,Liberation Sans,sans-serif"

// typeface is parsed on first use, because every plugin process is this binary.
var typeface = sync.OnceValue(func() *sfnt.Font {
	parsed, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic("the embedded font is damaged: " + err.Error())
	}
	return parsed
})

// advance is the width of a character in ems. One that the font lacks is taken
// to be square, as in Chinese or Japanese.
func advance(buffer *sfnt.Buffer, r rune) float64 {
	const em = 1024
	glyph, err := typeface().GlyphIndex(buffer, r)
	if err != nil || glyph == 0 {
		return 1
	}
	width, err := typeface().GlyphAdvance(buffer, glyph, fixed.I(em), font.HintingNone)
	if err != nil {
		return 1
	}
	return float64(width) / 64 / em
}

// TextWidth measures a line.
func TextWidth(text string, size float64) float64 {
	var buffer sfnt.Buffer
	width := 0.0
	for _, r := range text {
		width += advance(&buffer, r) * size
	}
	return width
}

// Shorten cuts a line to a width, ending it with an ellipsis.
func Shorten(text string, size, width float64) string {
	var buffer sfnt.Buffer
	used, fits := 0.0, 0
	for i, r := range text {
		if used+size <= width {
			fits = i
		}
		used += advance(&buffer, r) * size
		if used > width {
			return text[:fits] + "…"
		}
	}
	return text
}
