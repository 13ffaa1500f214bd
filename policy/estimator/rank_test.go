package estimator

import (
	"bytes"
	"encoding/gob"
	"slices"
	"testing"
)

// at returns a chunk's value.
func (b *ByChunk[T]) at(chunk Chunk) *T { return b.valueOn(b.pageOf(chunk), chunk) }

func overGob[T Samples | Counts](t *testing.T, sent []T) (received []T) {
	var b bytes.Buffer
	if err := gob.NewEncoder(&b).Encode(sent); err != nil {
		t.Fatal(err)
	}
	if err := gob.NewDecoder(&b).Decode(&received); err != nil {
		t.Fatal(err)
	}
	return received
}

func TestRankDistances(t *testing.T) {
	a, b, c, unmeasured, unrequested := key(1, 1), key(1, 200), key(2, 1), key(3, 1), key(4, 1)
	routers, producers := make([]Samples, 2), make([]Counts, 2)
	for i, requests := range [][]Chunk{{a, a, a, b, b}, {c, unmeasured}} {
		var counter Counter
		for _, chunk := range requests {
			counter.Add(chunk)
		}
		producers[i] = counter.Counts()
	}
	// The producers rank a, b and c as 1, 2 and 3. Both routers measured a, and one each b and c.
	//
	//	     over both routers  ranks      over those that saw it  ranks
	//	cs   .5  .15  .05       1 2   3    .5  .3  .1              1 2 3
	//	cm   .1  .15  .25       3 2   1    .1  .3  .5              3 2 1
	//	os   .2  .1   .1        1 2.5 2.5  .2  .2  .2              2 2 2
	//	oa   .3  .25  .05       1 2   3    .3  .5  .1              2 1 3
	*routers[0].Chunks.at(a) = Sample{Sum: Values{3.6, 0.4, 0.4, 0.4}, Entries: 4}
	*routers[1].Chunks.at(a) = Sample{Sum: Values{0.1, 0.1, 0.3, 0.5}, Entries: 1}
	*routers[0].Chunks.at(b) = Sample{Sum: Values{0.9, 0.9, 0.6, 1.5}, Entries: 3}
	*routers[1].Chunks.at(c) = Sample{Sum: Values{0.1, 0.5, 0.2, 0.1}, Entries: 1}
	*routers[1].Chunks.at(unrequested) = Sample{Sum: Values{1, 1, 1, 1}, Entries: 1}
	want := []Distance{
		{"cs", 0, 3}, {"cm", 4.0 / 3, 3}, {"os", 1.0 / 3, 3}, {"oa", 0, 3},
		{"cs-seen", 0, 3}, {"cm-seen", 4.0 / 3, 3}, {"os-seen", 2.0 / 3, 3}, {"oa-seen", 2.0 / 3, 3},
	}
	if got := RankDistances(overGob(t, routers), overGob(t, producers)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := RankDistances(routers, nil); got != nil {
		t.Errorf("with no requests: %v", got)
	}
}
