package traffic

import "github.com/cachenet/cachenet/internal/units"

// Workload is a scenario's workload section.
type Workload struct {
	Kind       string `yaml:"kind,omitempty" enum:"zipf,pareto,trace" doc:"What is asked for; default zipf, or trace if a file is named"`
	Popularity `yaml:",inline"`

	Classes []Class `yaml:"classes,omitempty" doc:"Kinds of traffic, each with objects and results of its own"`
	Shift   *Shift  `yaml:"shift,omitempty" doc:"Popularity that moves over time"`

	File        string `yaml:"file,omitempty" doc:"The trace, relative to the scenario"`
	TraceFormat `yaml:",inline"`

	Arrivals string          `yaml:"arrivals,omitempty" enum:"poisson,constant,uniform,trace,sequential,closed" doc:"When requests are made; default poisson, or a trace's own times"`
	Rate     *float64        `yaml:"rate,omitempty" doc:"Requests a second, all consumers together; default 1000"`
	UserRate *float64        `yaml:"user_rate,omitempty" doc:"Requests a second of each user, instead of rate"`
	Gap      *Interval       `yaml:"gap,omitempty" doc:"Time between two requests of a user, or from an answer to the next request if closed, instead of rate"`
	Start    *Interval       `yaml:"start,omitempty" doc:"For uniform arrivals, when a user first asks; default within one gap"`
	Users    *Users          `yaml:"users,omitempty" doc:"Users behind each consumer, which are its weight; default the network's own, or 1"`
	Warmup   Extent          `yaml:"warmup,omitempty" doc:"Requests that are not counted: a number, or a time such as 30s; default 0"`
	Requests *int64          `yaml:"requests,omitempty" doc:"Requests that are counted, after the warm-up; default 10000, or all of a trace"`
	Duration *units.Duration `yaml:"duration,omitempty" doc:"Time for which requests are counted, after the warm-up, instead of requests"`

	Window  *int            `yaml:"window,omitempty" doc:"Chunks of one request that are fetched at a time; default 1"`
	Speedup *float64        `yaml:"speedup,omitempty" doc:"Shortens arrival gaps and policy timers by this factor; default 1"`
	Timeout *units.Duration `yaml:"timeout,omitempty" doc:"Time after which an Interest is sent again"`
	Retries *int            `yaml:"retries,omitempty" doc:"Times that an Interest is sent again before it fails; default 4"`
}

// Popularity is the parameters of a law of popularity.
type Popularity struct {
	Alpha   *float64        `yaml:"alpha,omitempty" doc:"For zipf, the exponent, 0 or more; default 0.8"`
	Q       *float64        `yaml:"q,omitempty" doc:"For zipf, Mandelbrot's plateau: rank r has weight (r+q)^-alpha; default 0"`
	Share   *units.Fraction `yaml:"share,omitempty" doc:"For pareto, the share that goes to the popular objects; default 80%"`
	Popular *Portion        `yaml:"popular,omitempty" doc:"For pareto, the popular objects: a number or a percentage; default 20%"`
	Split   string          `yaml:"split,omitempty" enum:"request,consumer" doc:"For pareto, whether share divides the requests or the consumers' users; default request"`
}

// Class is one kind of traffic. What it leaves out comes from the workload and the catalog.
type Class struct {
	Name       string   `yaml:"name,omitempty" doc:"Name of the class in the results"`
	Weight     *float64 `yaml:"weight,omitempty" doc:"Its share of the requests is its weight over the sum of the weights; default 1"`
	Kind       string   `yaml:"kind,omitempty" enum:"zipf,pareto" doc:"Law of popularity within the class"`
	Popularity `yaml:",inline"`
	Catalog    `yaml:",inline"`
}

// Shift makes popularity move: at each step some objects rise from the bottom to the top, and all
// others sink by as many places.
type Shift struct {
	Every Extent   `yaml:"every,omitempty" doc:"Length of a step: a number of requests, or a time such as 30s"`
	By    *Portion `yaml:"by,omitempty" doc:"Objects that rise at each step: a number or a percentage; default 10%"`
}

// TraceFormat says how to read a trace. The zero TraceFormat tells everything from the content.
type TraceFormat struct {
	Format     string          `yaml:"format,omitempty" enum:"auto,ids,webcachesim,csv,tsv,table,clf,squid,youtube,oraclegeneral" doc:"Format of the trace; by default told from its content"`
	Columns    Columns         `yaml:"columns,omitempty" doc:"For a table, which column holds what; by default told from its header"`
	Header     *bool           `yaml:"header,omitempty" doc:"Whether a table begins with a header; by default told from its content"`
	Methods    []string        `yaml:"methods,omitempty" doc:"Methods that count as requests, or all; default GET"`
	TimeUnit   string          `yaml:"time_unit,omitempty" enum:"d,s,ms,us,ns" doc:"Unit of times that are plain numbers; default s, or what a Unix time's size implies"`
	Dates      string          `yaml:"dates,omitempty" enum:"dmy,mdy" doc:"Order of day and month in dates such as 01/02/2024"`
	MaxSkipped *units.Fraction `yaml:"max_skipped,omitempty" doc:"Share of lines that may be unreadable; default 5%"`
}

// Columns names the columns of a table, each by its heading or by its number from 1. "none"
// leaves a column unread, in any format.
type Columns struct {
	Object string `yaml:"object,omitempty" doc:"Column of the object's id"`
	Time   string `yaml:"time,omitempty" doc:"Column of the time, or none"`
	Size   string `yaml:"size,omitempty" doc:"Column of the size in bytes, or none"`
	Client string `yaml:"client,omitempty" doc:"Column of the client, or none"`
	Method string `yaml:"method,omitempty" doc:"Column of the method, or none"`
}
