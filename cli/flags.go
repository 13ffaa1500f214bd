package cli

import (
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/orchestrator"
)

// The flags that several commands share, and the parsing of a command line.

// resultsFolder is where output folders are made when --out names none.
const resultsFolder = "results"

func backendFlag() cli.Flag {
	return &cli.StringFlag{Name: "backend", Value: string(orchestrator.Auto),
		Usage: "use the backend `NAME`: netns, docker, sim, or auto for the first of those that works here"}
}

func setFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "set", KeepSpace: true, Usage: "change a key of the scenario, as `KEY=VALUE`"}
}

func echartsFlag() cli.Flag {
	return &cli.StringFlag{Name: "echarts", Usage: "put this `FILE`, a copy of ECharts, into the report; none leaves the script out"}
}

func strictFlag() cli.Flag {
	return switchFlag("strict", "exit with status 3 if an emulated run was not faithful")
}

func mixBuildsFlag() cli.Flag {
	return switchFlag("mix-builds", "accept runs that another build of the program made, and say so in a note")
}

func formatFlag() cli.Flag {
	return &cli.StringFlag{Name: "format", Usage: "read the file in the format `NAME`", DefaultText: "detected from its content"}
}

func jsonFlag() cli.Flag { return switchFlag("json", "print JSON") }

func switchFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
}

// loadScenario reads the scenario that the first argument names, with --set applied.
func loadScenario(c *cli.Context) (*orchestrator.Scenario, error) {
	s, err := abandonable(c.Context, func() (*orchestrator.Scenario, error) { return readScenario(c.Args().First()) })
	if err != nil {
		return nil, err
	}
	return s, applySets(c, s)
}

// readScenario is orchestrator.Load, with - for standard input.
func readScenario(name string) (*orchestrator.Scenario, error) {
	if name != "-" {
		return orchestrator.Load(name)
	}
	const enough = 64 << 20 // Far more than Parse accepts, so it refuses input that was cut short here.
	text, err := io.ReadAll(io.LimitReader(os.Stdin, enough))
	if err != nil {
		return nil, badinput.Errorf("cannot read the scenario from standard input: %w", err)
	}
	return orchestrator.Parse("stdin", text, ".")
}

func applySets(c *cli.Context, s *orchestrator.Scenario) error {
	for _, set := range c.StringSlice("set") {
		key, value, ok := strings.Cut(set, "=")
		if key = strings.TrimSpace(key); !ok || key == "" {
			return badinput.Errorf("--set %s: write KEY=VALUE, as in --set cache.size=200", set)
		}
		if err := s.Set(key, value); err != nil {
			return err
		}
	}
	return nil
}

// split separates a command's flags from its operands. The flag parser stops at the first operand,
// but our flags may come before or after operands. Everything after "--" is an operand.
func (t *tool) split(cmd command, args []string) (flags, operands []string, err error) {
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			operands = append(operands, args[i+1:]...)
			break
		}
		if arg == "-" || !strings.HasPrefix(arg, "-") {
			operands = append(operands, arg)
			continue
		}
		if arg == "--help" || arg == "-help" || arg == "-h" {
			return []string{"--help"}, nil, nil
		}
		name, value, hasValue := strings.Cut(arg, "=")
		flag := cmd.flag(name)
		switch {
		case flag == nil:
			return nil, nil, badinput.Errorf("%s: %s", cmd.name, badinput.Unknown("flag", name, cmd.flagNames()))
		case !flag.TakesValue():
			flags = append(flags, arg)
			continue
		case !hasValue && i+1 < len(args) && cmd.flag(args[i+1]) == nil:
			i++
			value = args[i]
		}
		if value == "" {
			return nil, nil, badinput.Errorf("%s needs a value; see `%s help %s`", name, t.program, cmd.name)
		}
		if _, isNumber := flag.(*cli.IntFlag); isNumber {
			n, err := strconv.Atoi(value)
			if err != nil || n < 1 {
				return nil, nil, badinput.Errorf("%s is %q; give a whole number, 1 or more", name, value)
			}
			value = strconv.Itoa(n) // The parser would read 010 as 8.
		}
		if usage := flag.GetUsage(); strings.Contains(usage, "`FILE`") || strings.Contains(usage, "`DIR`") {
			// A shell leaves the ~ of --out=~/results alone.
			if value, err = units.ExpandHome(value); err != nil {
				return nil, nil, badinput.Errorf("%s: %w", name, err)
			}
		}
		flags = append(flags, name+"="+value)
	}
	if err := t.checkOperands(cmd, operands); err != nil {
		return nil, nil, err
	}
	return flags, operands, cmd.expandPaths(operands)
}

// expandPaths expands a leading ~ in the operands that cmd.args shows to be paths.
func (cmd command) expandPaths(operands []string) (err error) {
	words := strings.Fields(cmd.args)
	for i, operand := range operands {
		word := words[min(i, len(words)-1)]
		if word == "SCENARIO" || strings.Contains(word, "FILE") || strings.Contains(word, "DIR") {
			if operands[i], err = units.ExpandHome(operand); err != nil {
				return badinput.Errorf("%w", err)
			}
		}
	}
	return nil
}

// checkOperands checks the number of operands against cmd.args.
func (t *tool) checkOperands(cmd command, operands []string) error {
	words := slices.DeleteFunc(strings.Fields(cmd.args), func(word string) bool { return word == "--" })
	switch n := len(operands); {
	case n < len(words) && !strings.HasPrefix(words[n], "["):
		return badinput.Errorf("%s needs %s, as in `%s %s`", cmd.name, strings.TrimSuffix(words[n], "..."), t.program, cmd.examples[0])
	case n > len(words) && !strings.Contains(cmd.args, "..."):
		return badinput.Errorf("unexpected argument %q; the usage is `%s`", operands[len(words)], t.usage(cmd))
	}
	return nil
}

// flag returns the flag that a word such as --out names, or nil.
func (cmd command) flag(word string) cli.DocGenerationFlag {
	for _, flag := range cmd.flags {
		if strings.HasPrefix(word, "-") && slices.Contains(flag.Names(), strings.TrimPrefix(word[1:], "-")) {
			return flag.(cli.DocGenerationFlag)
		}
	}
	return nil
}

func (cmd command) flagNames() []string {
	var names []string
	for _, flag := range cmd.flags {
		names = append(names, "--"+flag.Names()[0])
	}
	return append(names, "--help")
}
