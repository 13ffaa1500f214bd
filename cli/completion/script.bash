# Completion of PROGRAM in bash.
_PROGRAM() {
	local line file
	COMPREPLY=()
	while IFS= read -r line; do
		if [[ $line != :files ]]; then
			COMPREPLY+=("$line")
			continue
		fi
		compopt -o filenames 2>/dev/null
		while IFS= read -r file; do
			COMPREPLY+=("$file")
		done < <(compgen -f -- "${COMP_WORDS[COMP_CWORD]}")
	done < <("${COMP_WORDS[0]}" __complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -F _PROGRAM PROGRAM
