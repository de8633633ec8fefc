package news_test

import (
	"encoding/json"
	"fmt"
	"log"

	"danf/news"
)

func ExampleDocument() {
	var doc news.Document
	err := json.Unmarshal([]byte(`{"url": "https://example.com/a1", "entities":
		["ADA  Quill", {"name": "Harbour Bank", "type": "organization"}]}`), &doc)
	if err != nil {
		log.Fatal(err)
	}
	doc.Identify(nil)
	fmt.Println(doc.ID)
	for _, e := range doc.Entities {
		fmt.Println(e.Type, news.Fold(e.Name), news.DefaultBridges.Has(e.Type))
	}
	// Output:
	// https://example.com/a1
	// entity ada quill true
	// organization harbour bank true
}
