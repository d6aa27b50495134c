package emit

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// scratch is the shared buffers of one type and length. Several make one field, an array.
type scratch struct {
	name, padded string
	buffers      []*ir.Var
}

// nameScratch groups the shared buffers, and names each group after a vector of its length.
func (u *unit) nameScratch(members names) {
	for _, v := range u.fields {
		if !v.Scratch {
			continue
		}
		i := slices.IndexFunc(u.scratch, func(s *scratch) bool { return s.buffers[0].Type == v.Type && s.buffers[0].Len == v.Len })
		if i < 0 {
			like := v
			if j := slices.IndexFunc(u.fields, func(f *ir.Var) bool { return !f.Scratch && f.Len == v.Len }); j >= 0 {
				like = u.fields[j]
			}
			name := "scratchLike" + ir.Exported(like.Name)
			if v.Type != u.Elem && slices.ContainsFunc(u.fields, func(f *ir.Var) bool { return f.Scratch && f.Len == v.Len && f.Type != v.Type }) {
				name = v.Type.GoType().Name + ir.Exported(name)
			}
			i, u.scratch = len(u.scratch), append(u.scratch, &scratch{name: members.take(name)})
		}
		u.scratch[i].buffers = append(u.scratch[i].buffers, v)
	}
	for _, s := range u.scratch {
		if slices.ContainsFunc(s.buffers, func(v *ir.Var) bool { return u.padded[v] != "" }) {
			s.padded = members.take(s.name + "Padded")
		}
		for i, v := range s.buffers {
			u.names[v], u.padded[v] = s.element(s.name, fmt.Sprint(i)), s.element(s.padded, fmt.Sprint(i))
		}
	}
}

// element returns one buffer of a field of s, or nothing if there is no such field.
func (s *scratch) element(field, index string) string {
	if field == "" || len(s.buffers) == 1 {
		return field
	}
	return field + "[" + index + "]"
}

func (u *unit) scratchFields(g *jen.Group) {
	for i, s := range u.scratch {
		if i == 0 {
			g.Line()
			comment(g, "Scratch vectors, which each method names for its own use.")
		}
		for _, name := range []string{s.name, s.padded} {
			if name == "" {
				continue
			}
			field := g.Id(name)
			if len(s.buffers) > 1 {
				field.Index(jen.Lit(len(s.buffers)))
			}
			field.Add(u.typeOf(s.buffers[0]))
		}
	}
}
