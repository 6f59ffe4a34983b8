package suite

import "github.com/dgoim/dgoimc/internal/rewrite/named"

// A normalForm says where a term may have no redex.
type normalForm struct {
	name                     string
	underLambda, inArguments bool
}

var (
	strong = normalForm{"normal form", true, true}

	// normalForms are by the letter after the colon in an arrow.
	normalForms = map[string]normalForm{"s": strong, "w": {"weak normal form", false, true}, "h": {"head normal form", true, false}}
)

// obstacleIn says what keeps a term from the normal form: its leftmost outermost redex, or a
// name that is met again inside its own definition. It returns "" if nothing does.
func (form normalForm) obstacleIn(root *named.Term) string {
	isLambda := map[*named.Variable]bool{} // for the defined names that have been followed
	var lambda func(t *named.Term) bool
	lambda = func(t *named.Term) bool {
		if t.Kind != named.Var || t.Var.Definition == nil {
			return t.Kind == named.Lam
		} else if _, known := isLambda[t.Var]; !known {
			isLambda[t.Var] = false
			isLambda[t.Var] = lambda(t.Var.Definition)
		}
		return isLambda[t.Var]
	}
	// A task is to look at a term, or else to leave the definition of a name.
	type task struct {
		term  *named.Term
		leave *named.Variable
	}
	entered, left := map[*named.Variable]bool{}, map[*named.Variable]bool{}
	for todo := []task{{term: root}}; len(todo) > 0; {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch t := next.term; {
		case t == nil:
			left[next.leave] = true
		case t.Kind == named.App && lambda(t.Fun):
			return "redex: " + t.String()
		case t.Kind == named.App && form.inArguments:
			todo = append(todo, task{term: t.Arg}, task{term: t.Fun})
		case t.Kind == named.App:
			todo = append(todo, task{term: t.Fun})
		case t.Kind == named.Lam && form.underLambda:
			todo = append(todo, task{term: t.Body})
		case t.Kind != named.Var || t.Var.Definition == nil || left[t.Var]:
		case entered[t.Var]:
			return t.Var.Name + " is recursive, so it unfolds without end"
		default:
			entered[t.Var] = true
			todo = append(todo, task{leave: t.Var}, task{term: t.Var.Definition})
		}
	}
	return ""
}
