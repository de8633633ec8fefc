package storage_test

import (
	"fmt"

	"danf/storage"
)

// A consumer stores what it learned together with how far it has read, so that
// after a crash the two agree.
func Example() {
	store, err := storage.Open("", storage.Options{}) // in memory; give a directory to keep it
	if err != nil {
		panic(err)
	}
	defer store.Close()

	batch := store.Batch()
	batch.Put("document/1", []byte("Regulators close a bank"))
	batch.Put("document/2", []byte("Depositors queue"))
	batch.Put("offset", []byte("2"))
	if err := batch.Commit(); err != nil {
		panic(err)
	}

	before := store.Snapshot()
	defer before.Close()
	batch.Delete("document/1")
	batch.Put("offset", []byte("3"))
	if err := batch.Commit(); err != nil {
		panic(err)
	}

	for _, state := range []storage.Reader{before, store} {
		err := state.Scan("", "", func(key string, value []byte) error {
			fmt.Printf("%s: %s\n", key, value)
			return nil
		})
		if err != nil {
			panic(err)
		}
		fmt.Println()
	}
	// Output:
	// document/1: Regulators close a bank
	// document/2: Depositors queue
	// offset: 2
	//
	// document/2: Depositors queue
	// offset: 3
}
