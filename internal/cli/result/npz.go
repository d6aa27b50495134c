package result

import (
	"archive/zip"
	"io"

	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// writeNPZ saves each array under its name, as NumPy's savez does.
func writeNPZ(file string, names []string, arrays []matrix.Array[float64]) error {
	return dataio.WriteAtomic(file, func(w io.Writer) error {
		archive := zip.NewWriter(w)
		for k, name := range names {
			member, err := archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store})
			if err != nil {
				return err
			}
			if err := dataio.Write(member, dataio.NPY, arrays[k], dataio.Names{}); err != nil {
				return err
			}
		}
		return archive.Close()
	})
}
