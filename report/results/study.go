package results

// Study compares results with a paper. The Results that contain it are those of the study's first
// scenario. The other scenarios are listed in Parts.
type Study struct {
	// Paper cites the paper: its authors and title.
	Paper string `json:"paper"`
	// Reduced says what was made smaller than in the paper. It is empty at full size.
	Reduced []string `json:"reduced,omitempty"`
	// Assumptions are what the paper leaves open and the study had to choose.
	Assumptions []string `json:"assumptions,omitempty"`
	Claims      []Claim  `json:"claims,omitempty"`
	Figures     []Figure `json:"figures,omitempty"`
	Parts       []Part   `json:"parts,omitempty"`
}

// Claim is one of the paper's statements, with our value and a verdict.
type Claim struct {
	Text string `json:"text"`
	// Paper is the paper's value as text, such as "16 ms" or "over 87%".
	Paper string `json:"paper"`
	// Ours is our value, in Unit, and Margin half the width of its 95% interval. Either may be nil.
	Ours   *float64 `json:"ours"`
	Margin *float64 `json:"margin,omitempty"`
	Unit   string   `json:"unit,omitempty"`
	// Detail is shown under our value, or in its place: an order of policies, say.
	Detail  string  `json:"detail,omitempty"`
	Verdict Verdict `json:"verdict"`
	// DependsOn lists the open readings of the paper under which the verdict is another, or is nil.
	// It is a pointer so that claims stay comparable with ==.
	DependsOn *[]string `json:"depends_on,omitempty"`
}

// Verdict says whether the runs support a claim.
type Verdict string

// The verdicts.
const (
	Holds          Verdict = "holds"
	DirectionHolds Verdict = "direction holds"
	DoesNotHold    Verdict = "does not hold"
)

// Part is one scenario of a study, with results of its own.
type Part struct {
	Title string `json:"title"`
	// Dir is the folder of the part's results: relative, below the study's, with forward slashes.
	Dir string `json:"dir"`
	// Unfaithful counts the part's runs that were not faithful, so that the study's report can warn of them.
	Unfaithful int `json:"unfaithful,omitempty"`
}

// Figure is a chart as plain data. With Categories it is a bar chart, and otherwise a line chart.
type Figure struct {
	// Name names the figure's files. By default it is made from the title.
	Name    string `json:"name,omitempty"`
	Title   string `json:"title"`
	Caption string `json:"caption,omitempty"`
	// X is the axis of the samples' X or of the categories, and Y that of the values.
	X Axis `json:"x"`
	Y Axis `json:"y"`
	// Categories names the groups of bars. A sample's X is then an index into Categories.
	Categories []string `json:"categories,omitempty"`
	// Stacked puts a category's bars end to end.
	Stacked bool     `json:"stacked,omitempty"`
	Series  []Series `json:"series"`
}

// Axis is an axis of a Figure.
type Axis struct {
	// Label includes the unit: "Mean delay (ms)".
	Label string `json:"label"`
	// Log makes the axis logarithmic. The values of a bar chart are always drawn from 0, linearly.
	Log bool `json:"log,omitempty"`
}

// Series is one line, or one bar in each category. If its name is a policy's label, it has that policy's
// colour. In a figure with one series, the same applies to the categories' names.
type Series struct {
	Name    string   `json:"name"`
	Samples []Sample `json:"samples"`
}

// Sample is one value of a Series.
type Sample struct {
	X float64 `json:"x"`
	// Y is nil or NaN for a gap. Margin, if set, is half the length of the error bar.
	Y      *float64 `json:"y"`
	Margin *float64 `json:"margin,omitempty"`
}
