package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// scriptCommands are the commands that scripts have beyond testscript's own:
//
//	status N PROGRAM ARG...             exec, and require the exit status N
//	review PROGRAM ARG...               exec an audit until it ends, and answer what it asks
//	serve PROGRAM ARG...                start a review, put its page into stdout, and kill it
//	json FILE KEY.KEY WANT [TOL]        a value in a JSON object; a number picks from a list
//	cell FILE NODE COLUMN WANT [TOL]    a cell of a TSV table
//	total FILE COLUMN WANT [TOL]        the sum of a column of a TSV table
//
// FILE may be stdout. WANT is text, a number to be met within the relative
// tolerance TOL, or a bound such as >0.9 or <1e-9.
var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){
	"status": scriptCommand(2, requireStatus),
	"review": scriptCommand(2, answerAudit),
	"serve":  scriptCommand(2, fetchPage),
	"json":   scriptCommand(3, requireJSON),
	"cell":   scriptCommand(4, requireCell),
	"total":  scriptCommand(3, requireTotal),
}

func scriptCommand(least int, run func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < least {
			ts.Fatalf("this command takes %d arguments or more, and no !", least)
		}
		run(ts, args)
	}
}

func requireStatus(ts *testscript.TestScript, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	require(ts, strconv.Itoa(status), args[:1])
}

func fetchPage(ts *testscript.TestScript, args []string) {
	server := exec.Command(args[0], args[1:]...)
	server.Dir, server.Stderr = ts.MkAbs("."), os.Stderr
	out, err := server.StdoutPipe()
	ts.Check(cmp.Or(err, server.Start()))
	defer func() { _, _ = server.Process.Kill(), server.Wait() }()
	address, err := bufio.NewReader(out).ReadString('\n')
	ts.Check(err)
	response, err := http.Get(strings.TrimSpace(address))
	ts.Check(err)
	defer response.Body.Close()
	_, err = io.Copy(ts.Stdout(), response.Body)
	ts.Check(err)
}

// answerAudit answers from the examples' labels. The blocklist, if there is one, must then have
// every node that was marked spam, and none that was marked good.
func answerAudit(ts *testscript.TestScript, args []string) {
	truth := map[string]string{}
	for _, row := range slices.Concat(csvRows(ts, "examples/labels.csv"), csvRows(ts, "examples/answers.csv")) {
		truth[row[0]] = row[1]
	}
	path := args[slices.Index(args, "--marks")+1]
	for round := 0; ; round++ {
		err := ts.Exec(args[0], args[1:]...)
		if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != exitUnfinished || round == 2 {
			ts.Check(err)
			break
		}
		rows := csvRows(ts, path)
		for _, row := range rows {
			row[1] = cmp.Or(row[1], truth[row[0]], "undecided")
		}
		var filled bytes.Buffer
		ts.Check(csv.NewWriter(&filled).WriteAll(rows))
		ts.Check(os.WriteFile(ts.MkAbs(path), filled.Bytes(), 0o666))
	}
	at := slices.Index(args, "--blocklist")
	if at < 0 {
		return
	}
	listed := strings.FieldsFunc(ts.ReadFile(args[at+1]), func(c rune) bool { return strings.ContainsRune("\n /:|^", c) })
	for _, row := range csvRows(ts, path)[1:] {
		if row[1] != "undecided" && slices.Contains(listed, row[0]) != (row[1] == "spam") {
			ts.Fatalf("%s is marked %s, but %s says otherwise", row[0], row[1], args[at+1])
		}
	}
}

func csvRows(ts *testscript.TestScript, file string) [][]string {
	rows, err := csv.NewReader(strings.NewReader(ts.ReadFile(file))).ReadAll()
	ts.Check(err)
	return rows
}

func requireJSON(ts *testscript.TestScript, args []string) {
	value := json.RawMessage(ts.ReadFile(args[0]))
	for key := range strings.SplitSeq(args[1], ".") {
		var list []json.RawMessage
		var object map[string]json.RawMessage
		if i, err := strconv.Atoi(key); err == nil && json.Unmarshal(value, &list) == nil && i < len(list) {
			value = list[i]
		} else if json.Unmarshal(value, &object) == nil && object[key] != nil {
			value = object[key]
		} else {
			ts.Fatalf("no key %q in %s", key, value)
		}
	}
	require(ts, strings.Trim(string(value), `"`), args[2:])
}

// tsvColumn returns the rows of a table and the position of one of its columns.
func tsvColumn(ts *testscript.TestScript, file, name string) (rows [][]string, column int) {
	r := csv.NewReader(strings.NewReader(ts.ReadFile(file)))
	r.Comma = '\t'
	rows, err := r.ReadAll()
	ts.Check(err)
	if len(rows) == 0 || !slices.Contains(rows[0], name) {
		ts.Fatalf("%s has no column %q", file, name)
	}
	return rows[1:], slices.Index(rows[0], name)
}

func requireCell(ts *testscript.TestScript, args []string) {
	rows, column := tsvColumn(ts, args[0], args[2])
	i := slices.IndexFunc(rows, func(row []string) bool { return row[0] == args[1] })
	if i < 0 {
		ts.Fatalf("%s has no row %q", args[0], args[1])
	}
	require(ts, rows[i][column], args[3:])
}

func requireTotal(ts *testscript.TestScript, args []string) {
	rows, column := tsvColumn(ts, args[0], args[1])
	sum := 0.0
	for _, row := range rows {
		sum += scriptNumber(ts, row[column])
	}
	require(ts, strconv.FormatFloat(sum, 'f', -1, 64), args[2:])
}

func require(ts *testscript.TestScript, got string, want []string) {
	ok := got == want[0]
	if len(want) > 1 {
		target := scriptNumber(ts, want[0])
		ok = math.Abs(scriptNumber(ts, got)-target) <= scriptNumber(ts, want[1])*math.Abs(target)
	} else if bound, above := strings.CutPrefix(want[0], ">"); above {
		ok = scriptNumber(ts, got) > scriptNumber(ts, bound)
	} else if bound, below := strings.CutPrefix(want[0], "<"); below {
		ok = scriptNumber(ts, got) < scriptNumber(ts, bound)
	}
	if !ok {
		ts.Fatalf("got %q, want %s", got, strings.Join(want, " within "))
	}
}

func scriptNumber(ts *testscript.TestScript, text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	ts.Check(err)
	return x
}
