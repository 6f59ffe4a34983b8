package launch

import (
	"fmt"
	"io"
	"strings"
)

// writeCompletion writes a script that makes a shell complete the flags of the
// executable called name, and their values.
func writeCompletion(w io.Writer, shell, name string, settings []*setting) {
	name = "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	if shell == "fish" {
		for _, s := range settings {
			fmt.Fprintf(w, "complete -c %s -l %s", name, s.name)
			if !s.boolean {
				fmt.Fprintf(w, " -x -a '%s'", strings.Join(s.choices, " "))
			}
			fmt.Fprintln(w)
		}
		return
	}
	if shell == "zsh" {
		fmt.Fprintln(w, "autoload -U +X bashcompinit && bashcompinit")
	}
	var flags []string
	fmt.Fprint(w, "_dgoimc_program() {\n\tlocal offered\n\tcase ${COMP_WORDS[COMP_CWORD-1]} in\n")
	for _, s := range settings {
		if flags = append(flags, "--"+s.name); !s.boolean {
			fmt.Fprintf(w, "\t--%s) offered='%s' ;;\n", s.name, strings.Join(s.choices, " "))
		}
	}
	fmt.Fprintf(w, `	*) offered='%s' ;;
	esac
	COMPREPLY=($(compgen -W "$offered" -- "${COMP_WORDS[COMP_CWORD]}"))
}
complete -o default -F _dgoimc_program %s
`, strings.Join(flags, " "), name)
}
