package dataio_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio"
)

func ExampleRead() {
	file := strings.NewReader("id;height;weight;kind\nA1;0,25;4,5;cat\nA2;0,6;30;dog\n")
	table, err := dataio.Read(file, "pets.csv", dataio.Options{Target: "kind", Drop: []string{"id"}})
	if err != nil {
		log.Fatal(err)
	}
	a, err := table.ToDense()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Columns, a.Row(0), a.Row(1))
	fmt.Println(table.Classes, table.Labels)
	// Output:
	// [height weight] [0.25 4.5] [0.6 30]
	// [cat dog] [0 1]
}
