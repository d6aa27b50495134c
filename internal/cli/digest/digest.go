// Package digest names content by its hash.
package digest

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
)

// Length is the number of hexadecimal digits in a digest.
const Length = 32

// Builder hashes a list of parts. Each part's length counts, so that no two lists run together.
type Builder struct{ hash hash.Hash }

// New returns a Builder without parts.
func New() Builder { return Builder{sha256.New()} }

// Bytes adds a part.
func (b Builder) Bytes(part []byte) {
	fmt.Fprintln(b.hash, len(part))
	b.hash.Write(part)
}

// Print adds values as one part, in the form that fmt gives them.
func (b Builder) Print(values ...any) { b.Bytes(fmt.Appendln(nil, values...)) }

func (b Builder) String() string { return hex.EncodeToString(b.hash.Sum(nil))[:Length] }
