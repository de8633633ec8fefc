package main

import (
	"fmt"
	"math"
	"strings"
)

// A panel's size and margins, in pixels.
const (
	panelWidth, panelHeight  = 440, 340
	left, right, top, bottom = 60, 20, 60, 45
)

var colours = [len(directions)]string{deleted: "#d55e00", inserted: "#0072b2"}

// plot draws the cost of a refresh against the size of the batch, with a panel
// for each graph, as SVG.
func plot(curves []curve) string {
	var b strings.Builder
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">
<title>The time of an update, a rebuild and Refresh against the arcs in a batch</title>
<rect width="100%%" height="100%%" fill="white"/>
<text x="%d" y="18"><tspan fill="%s">■ inserted</tspan> <tspan dx="10" fill="%s">■ deleted</tspan><tspan dx="24">── update</tspan><tspan dx="14">- - rebuild</tspan><tspan dx="14">○ Refresh</tspan></text>
`, panelWidth*len(curves), panelHeight, left, colours[inserted], colours[deleted])
	for i, c := range curves {
		fmt.Fprintf(&b, "<g transform=\"translate(%d)\">\n", i*panelWidth)
		p := newPanel(&b, curves)
		p.axes(c.Graph)
		for direction := range directions {
			p.draw(c, direction)
		}
		b.WriteString("</g>\n")
	}
	return b.String() + "</svg>\n"
}

// panel has logarithmic axes, whose ends are powers of ten.
type panel struct {
	*strings.Builder
	arcs, fastest, slowest float64 // exponents
}

// newPanel returns a panel that fits every curve, so that all have one scale.
func newPanel(b *strings.Builder, curves []curve) panel {
	p := panel{b, 1, math.Inf(1), math.Inf(-1)}
	for _, c := range curves {
		for _, point := range c.Points {
			p.arcs = max(p.arcs, math.Ceil(math.Log10(float64(point.Arcs))))
			for _, cost := range []cost{point.Update, point.Rebuild, point.Refresh} {
				for _, seconds := range cost {
					if seconds > 0 {
						p.fastest, p.slowest = min(p.fastest, math.Floor(math.Log10(seconds))), max(p.slowest, math.Ceil(math.Log10(seconds)))
					}
				}
			}
		}
	}
	return p
}

func (p panel) x(arcs float64) float64 { return left + (panelWidth-left-right)*math.Log10(arcs)/p.arcs }

func (p panel) y(seconds float64) float64 {
	return top + (panelHeight-top-bottom)*(p.slowest-math.Log10(seconds))/(p.slowest-p.fastest)
}

func (p panel) axes(title string) {
	const text = "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n"
	const middle = float64(left+panelWidth-right) / 2
	fmt.Fprintf(p, text, middle, top-12.0, "middle", title)
	fmt.Fprintf(p, text, middle, panelHeight-8.0, "middle", "arcs in the batch")
	for e := 0; e <= int(p.arcs); e++ {
		x := p.x(math.Pow10(e))
		fmt.Fprintf(p, "<path d=\"M%.1f %dV%d\" stroke=\"#ddd\"/>\n", x, top, panelHeight-bottom)
		fmt.Fprintf(p, text, x, panelHeight-bottom+16.0, "middle", digits(math.Pow10(e%3))+[]string{"", "k", "M", "G"}[e/3])
	}
	for e := int(p.fastest); e <= int(p.slowest); e++ {
		y := p.y(math.Pow10(e))
		fmt.Fprintf(p, "<path d=\"M%d %.1fH%d\" stroke=\"#ddd\"/>\n", left, y, panelWidth-right)
		fmt.Fprintf(p, text, left-6.0, y+4, "end", duration(math.Pow10(e)))
	}
}

func (p panel) draw(c curve, direction int) {
	var update, rebuild string
	for _, point := range c.Points {
		x := p.x(float64(point.Arcs))
		if seconds := point.Update[direction]; seconds > 0 {
			update += fmt.Sprintf("%.1f,%.1f ", x, p.y(seconds))
		}
		rebuild += fmt.Sprintf("%.1f,%.1f ", x, p.y(point.Rebuild[direction]))
		fmt.Fprintf(p, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\" fill=\"none\" stroke=\"%s\"/>\n", x, p.y(point.Refresh[direction]), colours[direction])
	}
	const line = "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" %s/>\n"
	fmt.Fprintf(p, line, update, colours[direction], `stroke-width="2"`)
	fmt.Fprintf(p, line, rebuild, colours[direction], `stroke-dasharray="5 4"`)
}
