package formats

import (
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// labelWords maps the keys of the words for labels to their values.
var labelWords = map[string]float64{
	"spam": 1, "bad": 1, "fake": 1, "fraud": 1, "malicious": 1, "unreliable": 1, "phishing": 1, "malware": 1, "scam": 1, "toxic": 1,
	"nonspam": 0, "notspam": 0, "ham": 0, "good": 0, "normal": 0, "benign": 0, "trusted": 0, "reliable": 0,
	"legitimate": 0, "legit": 0, "real": 0, "safe": 0, "clean": 0, "nontoxic": 0,
	"blacklist": 1, "blacklisted": 1, "blocklist": 1, "block": 1, "blocked": 1, "disavow": 1, "disavowed": 1,
	"whitelist": 0, "whitelisted": 0, "allowlist": 0, "allow": 0, "allowed": 0, "trustworthy": 0, "credible": 0,
	"undecided": math.NaN(), "unknown": math.NaN(),
}

// labelOf allows for case and for "non-spam" or "Spam.", but not for marks that may negate or doubt.
func labelOf(word string) (value float64, ok bool) {
	value, ok = labelWords[word]
	if !ok && !strings.ContainsAny(word, "!?~¬") {
		value, ok = labelWords[text.Key(word)]
	}
	return value, ok
}

func isLabelWord(field string) bool {
	_, ok := labelOf(field)
	return ok
}

// truthWords are true and false as programs and spreadsheets write them, in
// English, German, French, Spanish, Italian, Portuguese, Dutch, Polish and Russian.
var truthWords = map[string]bool{
	"true": true, "t": true, "yes": true, "y": true, "wahr": true, "ja": true, "vrai": true, "oui": true, "verdadero": true, "sí": true, "si": true,
	"vero": true, "sì": true, "verdadeiro": true, "sim": true, "waar": true, "prawda": true, "истина": true,
	"false": false, "f": false, "no": false, "n": false, "falsch": false, "nein": false, "faux": false, "non": false, "falso": false,
	"não": false, "onwaar": false, "nee": false, "fałsz": false, "ложь": false,
}

func truthOf(word string) (truth, ok bool) {
	truth, ok = truthWords[strings.ToLower(word)]
	return truth, ok
}

func isTruthWord(field string) bool {
	_, ok := truthOf(field)
	return ok
}

// isMissing reports whether a field is empty, or is how R, pandas, a spreadsheet or a database writes that.
func isMissing[T string | []byte](field T) bool {
	switch string(field) {
	case "", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NAN", "NULL", "null", "None", `\N`:
		return true
	}
	return text.IsSpreadsheetError(field)
}

func isValue(field string) bool { return text.IsNumber(field) || isLabelWord(field) }

// labelHeadings are the keys of the columns whose 1 means spam by this package's convention alone.
var labelHeadings = []string{"label", "labels", "class", "verdict"}

// meaningOfOne returns the label that a 1 or a true stands for in a column of this
// name: 1 under is_spam, 0 under trusted. It reports false if the name does not say.
func meaningOfOne(heading string) (label float64, ok bool) {
	label, ok = labelWords[strings.TrimPrefix(text.Key(heading), "is")]
	return label, ok && !math.IsNaN(label)
}

func isLabelHeading(heading string) bool { return slices.Contains(labelHeadings, text.Key(heading)) }
