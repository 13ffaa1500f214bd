package cli

import (
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/badinput"
)

// split parts a command's arguments into flags and operands, because the flag parser stops at
// the first operand and ours may stand on either side. All that follows "--" is an operand.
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
		flags = append(flags, name+"="+value)
	}
	return flags, operands, t.count(cmd, operands)
}

// count holds the number of operands against cmd.args.
func (t *tool) count(cmd command, operands []string) error {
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
