package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"hash/maphash"
	"io"
	"log"
	"math/big"
	"math/rand/v2"
	"os"
	"reflect"
	"regexp"
	"sort"
	"strconv"
	"sync"
	"text/template"
	"time"
	"unicode/utf8"
)

func init() {
	cases["sortSlice"] = sortSlice
	cases["bigSum"] = bigSum
	cases["bigDigits"] = bigDigits
	cases["marshalDeeply"] = marshalDeeply
	cases["unmarshal"] = unmarshal
	cases["printSlice"] = printSlice
	cases["logStruct"] = logStruct
	cases["fillTemplate"] = fillTemplate
	cases["reflectSet"] = reflectSet
	cases["reflectMap"] = reflectMap
	cases["reflectSend"] = reflectSend
	cases["errorsAs"] = errorsAs
	cases["appendNumber"] = appendNumber
	cases["putNumber"] = putNumber
	cases["encodeRune"] = encodeRune
	cases["searchByte"] = searchByte
	cases["searchBytes"] = searchBytes
	cases["countBytes"] = countBytes
	cases["compareBytes"] = compareBytes
	cases["checksum"] = checksum
	cases["hashBytes"] = hashBytes
	cases["matchBytes"] = matchBytes
	cases["sharedGenerator"] = sharedGenerator
	cases["parseTime"] = parseTime
	cases["writeBytes"] = writeBytes
	cases["searchStopsEarly"] = searchStopsEarly
	cases["libraryCaches"] = libraryCaches
	cases["sharedContext"] = sharedContext
}

type account struct{ Balance int }

func (*account) Error() string { return "overdrawn" }

func sortSlice() {
	s := []int{2, 1}
	together(
		func() { sort.Slice(s, func(i, j int) bool { return i > j }) }, // race
		func() { println(s[0]) }, // race
	)
}

func bigSum() {
	n := big.NewInt(1)
	together(
		func() { n.Add(n, n) }, // race
		func() { n.Lsh(n, 1) }, // race
	)
}

func bigDigits() {
	n := big.NewInt(1)
	digits := n.Bits()
	together(
		func() { new(big.Int).Mul(n, n) }, // race
		func() { digits[0] = 3 },          // race
	)
}

func marshalDeeply() {
	a := &account{}
	together(
		func() { json.Marshal([][][]*account{{{a}}}) }, // race
		func() { a.Balance++ },                         // race
	)
}

func unmarshal() {
	a := &account{}
	together(
		func() { json.Unmarshal([]byte(`{"Balance":1}`), a) }, // race
		func() { println(a.Balance) },                         // race
	)
}

func printSlice() {
	s := []int{1}
	together(
		func() { fmt.Println(s) }, // race
		func() { s[0]++ },         // race
	)
}

func logStruct() {
	a := &struct{ n int }{}
	together(
		func() { log.New(os.Stdout, "", 0).Print(a) }, // race
		func() { a.n++ }, // race
	)
}

func fillTemplate() {
	a, t := &account{}, template.Must(template.New("").Parse("{{.Balance}}"))
	together(
		func() { t.Execute(io.Discard, a) }, // race
		func() { a.Balance++ },              // race
	)
}

func reflectSet() {
	a := &account{}
	together(
		func() { reflect.ValueOf(a).Elem().Set(reflect.ValueOf(account{1})) }, // race
		func() { println(a.Balance) },                                         // race
	)
}

func reflectMap() {
	m := map[string]int{}
	together(
		func() { reflect.ValueOf(m).SetMapIndex(reflect.ValueOf("k"), reflect.ValueOf(1)) }, // race
		func() { println(len(m)) }, // race
	)
}

func reflectSend() {
	a, c := &account{}, make(chan account, 1)
	together(
		func() { reflect.ValueOf(c).Send(reflect.ValueOf(a).Elem()) }, // race
		func() { a.Balance++ }, // race
	)
}

func errorsAs() {
	var target *account
	together(
		func() { errors.As(&account{}, &target) }, // race
		func() { println(target == nil) },         // race
	)
}

func appendNumber() {
	b := make([]byte, 8)
	together(
		func() { strconv.AppendInt(b[:0], 1234, 10) }, // race
		func() { println(b[0]) },                      // race
	)
}

func putNumber() {
	b := make([]byte, 8)
	together(
		func() { binary.BigEndian.PutUint32(b, 1) }, // race
		func() { println(b[3]) },                    // race
	)
}

func encodeRune() {
	b := make([]byte, 4)
	together(
		func() { utf8.EncodeRune(b, 'é') }, // race
		func() { println(b[1]) },           // race
	)
}

func searchByte() {
	b := []byte("abc")
	together(
		func() { bytes.IndexByte(b, 'c') }, // race
		func() { b[1]++ },                  // race
	)
}

func searchBytes() {
	b := []byte("abcd")
	together(
		func() { bytes.Index(b, []byte("cd")) }, // race
		func() { b[1]++ },                       // race
	)
}

func countBytes() {
	b := []byte("abc")
	together(
		func() { bytes.Count(b, []byte("a")) }, // race
		func() { b[2]++ },                      // race
	)
}

func compareBytes() {
	b := []byte("abc")
	together(
		func() { bytes.Compare(b, []byte("abd")) }, // race
		func() { b[1]++ },                          // race
	)
}

func checksum() {
	b := make([]byte, 64)
	together(
		func() { crc32.ChecksumIEEE(b) }, // race
		func() { b[1]++ },                // race
	)
}

func hashBytes() {
	b := make([]byte, 16)
	together(
		func() { maphash.Bytes(maphash.MakeSeed(), b) }, // race
		func() { b[1]++ }, // race
	)
}

func matchBytes() {
	b, pattern := []byte("ab"), regexp.MustCompile("[a-c]+x")
	together(
		func() { pattern.Match(b) }, // race
		func() { b[1]++ },           // race
	)
}

func sharedGenerator() {
	source := rand.NewChaCha8([32]byte{})
	together(
		func() { source.Uint64() }, // race
		func() { source.Uint64() }, // race
	)
}

func parseTime() {
	t := new(time.Time)
	together(
		func() { t.UnmarshalText([]byte("2026-01-02T03:04:05Z")) }, // race
		func() { println(t.IsZero()) },                             // race
	)
}

func writeBytes() {
	b := []byte("a\n")
	together(
		func() { os.Stdout.Write(b) }, // race
		func() { b[0]++ },             // race
	)
}

func searchStopsEarly() {
	b := []byte("abc")
	together(func() { bytes.IndexByte(b, 'a') }, func() { b[2]++ })
}

// The library's own caches and tables are shared by all threads, and rightly.
func libraryCaches() {
	pattern := regexp.MustCompile("a+")
	use := func() {
		text, _ := json.Marshal(account{1})
		pattern.Match(text)
		crc32.ChecksumIEEE(text)
		_ = time.Unix(0, 0).String()
	}
	together(use, use)
}

func sharedContext() {
	parent, cancel := context.WithCancel(context.Background())
	var ready sync.WaitGroup
	ready.Add(1)
	together(func() {
		child, stop := context.WithCancel(parent)
		defer stop()
		ready.Done()
		<-child.Done()
		println(child.Err().Error())
	}, func() {
		ready.Wait()
		cancel()
	})
}
