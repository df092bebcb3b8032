package chart

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/antflow/antflow/engine/internal/report/scene"
	"github.com/antflow/antflow/engine/result"
	"github.com/antflow/antflow/plugins/sdk"
)

// comparisonNumber tells apart the comparisons that one requirement joins.
var comparisonNumber = regexp.MustCompile(`\[\d+\]$`)

// onSeries leaves out a limit on a curve that is not plotted.
func onSeries(limits []result.Limit, series []sdk.Series) []result.Limit {
	return slices.DeleteFunc(slices.Clone(limits), func(limit result.Limit) bool {
		return limit.Series != "" && !slices.ContainsFunc(series, func(s sdk.Series) bool { return s.Name == limit.Series })
	})
}

// within leaves out the limits that lie off an axis.
func within(limits []result.Limit, x axis) []result.Limit {
	return slices.DeleteFunc(slices.Clone(limits), func(limit result.Limit) bool {
		_, reaches := reach(limit, x.span)
		return !reaches
	})
}

// limitKeys names each limit once in a legend.
func limitKeys(limits []result.Limit) []key {
	var keys []key
	for _, limit := range limits {
		sign := "≥"
		if limit.Upper {
			sign = "≤"
		}
		name := comparisonNumber.ReplaceAllString(limit.Name, "")
		if remark := cmp.Or(limit.Series, limit.Stated); remark != "" {
			name += " (" + remark + ")"
		}
		k := key{strings.TrimSpace(fmt.Sprintf("%s %s %s", name, sign, short(limit.Level, 5))), "dashed", pen{color: limitRed}}
		if usable(limit.Level) && !slices.Contains(keys, k) {
			keys = append(keys, k)
		}
	}
	return keys
}

// reach is the part of an axis that a limit covers, if any.
func reach(limit result.Limit, x span) (span, bool) {
	from, to := x.low, x.high
	if limit.From != nil {
		from = *limit.From
	}
	if limit.To != nil {
		to = *limit.To
	}
	covered := spanOf(from, to)
	if !usable(limit.Level) || !covered.any || covered.high < x.low || covered.low > x.high {
		return span{}, false
	}
	return spanOf(x.clamp(covered.low), x.clamp(covered.high)), true
}

// limits draws each as a mask: a dashed level, shaded on the forbidden side. A
// limit at one point is an arrowhead that points the way the curve must go.
func (c *Chart) limits(f frame, limits []result.Limit) {
	for _, limit := range limits {
		covered, ok := reach(limit, f.x.span)
		if !ok || !f.y.shows(limit.Level) {
			continue
		}
		c.Drawn = append(c.Drawn, limit.Name)
		from, to := f.at(covered.low, limit.Level), f.at(covered.high, limit.Level)
		forbidden := 9.0
		if limit.Upper {
			forbidden = -forbidden
		}
		if to.X-from.X < 2 {
			c.Add(scene.Path{Lines: [][]scene.Point{{from, pt(from.X-5, from.Y+forbidden), pt(from.X+5, from.Y+forbidden)}}, Fill: limitRed})
			continue
		}
		shade := scene.Box{Left: from.X, Top: from.Y, Right: to.X, Bottom: min(max(from.Y+forbidden, f.Top), f.Bottom)}
		c.Add(scene.Path{Lines: [][]scene.Point{shade.Outline()}, Fill: faint(limitRed, 0.12)})
		c.limitLine([]scene.Point{from, to})
	}
}

func (c *Chart) limitLine(line []scene.Point) {
	c.Add(scene.Path{Lines: [][]scene.Point{line}, Stroke: limitRed, Width: 1.3, Dashes: dashed})
}
