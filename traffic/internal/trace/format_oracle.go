package trace

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"

	"github.com/cachenet/cachenet/internal/badinput"
)

// oracleRecord is the length of a record of libCacheSim's oracleGeneral format: little-endian
// u32 time, u64 id, u32 size, and the i64 place of the object's next request.
const oracleRecord = 24

// looksOracleGeneral checks the last field of each record, which is out of range in any text and in
// most other files.
func looksOracleGeneral(head []byte) bool {
	if len(head) < oracleRecord || bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")) || len(bytes.Trim(head, "\x00")) == 0 {
		return false
	}
	for ; len(head) >= oracleRecord; head = head[oracleRecord:] {
		if next := int64(binary.LittleEndian.Uint64(head[16:])); next < -2 || next >= 1<<40 && next != math.MaxInt64 {
			return false
		}
	}
	return true
}

func (s *scanner) readOracleGeneral(from io.Reader) error {
	places := [fields]string{Object: "field 2", Time: "field 1", Size: "field 3"}
	if err := s.gives(layout{places, []string{"field 4 (next request)"}}); err != nil {
		return err
	}
	var raw [oracleRecord]byte
	var first int64
	for {
		switch _, err := io.ReadFull(from, raw[:]); err {
		case nil:
		case io.EOF:
			return nil
		case io.ErrUnexpectedEOF:
			return badinput.Line(s.name, 0, "is cut off in record %d; get a whole copy of the file", s.Len+1)
		default:
			return err
		}
		r, time := Record{Object: s.objects.of(raw[4:12])}, int64(binary.LittleEndian.Uint32(raw[:]))
		if s.Len == 0 {
			first = time
		}
		if s.has[Time] {
			r.Time = (time - first) * s.clock.unitOr(second)
			if math.Abs(float64(time-first))*float64(s.clock.unitOr(second)) > maxTime {
				return badinput.Line(s.name, 0, "record %d %s", s.Len+1, errFarTime)
			}
		}
		if s.has[Size] {
			r.Size = int64(binary.LittleEndian.Uint32(raw[12:]))
		}
		if err := s.count(r, int(s.Len+1)); err != nil {
			return err
		}
	}
}
