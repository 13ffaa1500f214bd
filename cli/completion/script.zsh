#compdef PROGRAM
# Completion of PROGRAM in zsh.
_PROGRAM() {
	local line
	for line in ${(f)"$($words[1] __complete "${(@)words[2,CURRENT]}" 2>/dev/null)"}; do
		if [[ $line == :files ]]; then _files; else compadd -- $line; fi
	done
}
# From fpath this file is the function's body. When it is sourced, it only defines it.
if [[ $funcstack[1] == _PROGRAM ]]; then _PROGRAM "$@"; else compdef _PROGRAM PROGRAM; fi
