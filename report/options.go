package report

import (
	"bytes"
	"errors"
	"io/fs"
	"os"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report/internal/page"
)

// Options says how Write draws the report.
type Options struct {
	// ECharts says where the script that makes the charts interactive comes from: "" for a
	// public CDN, "none" to leave it out, or the path of a copy to put into the page.
	ECharts string
}

// Validate finds what Write would refuse in the options, so that it can be found before a run.
func (o Options) Validate() error {
	_, err := o.script()
	return err
}

// script is the copy of ECharts to put into the page, if the options name one.
func (o Options) script() ([]byte, error) {
	const fix = "give the path of echarts.min.js (version 5), or none"
	if o.ECharts == "" || o.ECharts == "none" {
		return nil, nil
	}
	text, err := os.ReadFile(o.ECharts)
	var failure *fs.PathError
	if errors.As(err, &failure) {
		return nil, badinput.Line(o.ECharts, 0, "%v; %s", failure.Err, fix)
	} else if err != nil {
		return nil, err
	}
	if !bytes.Contains(text, []byte("echarts")) || !bytes.Contains(text, []byte("getInstanceByDom")) {
		return nil, badinput.Line(o.ECharts, 0, "this is not ECharts; %s", fix)
	}
	return text, nil
}

// source is where the page gets ECharts, given what script returned.
func (o Options) source(script []byte) page.ECharts {
	return page.ECharts{FromCDN: o.ECharts == "", Copy: script}
}
