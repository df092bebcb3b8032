package report

import (
	"testing"
)

func TestLook(t *testing.T) { written(t, fullRun("Text λ Ω"), allFormats...) }
