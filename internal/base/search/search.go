// Package search matches what people type against names, whatever the case and the accents.
package search

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// plainLetters spells out the Latin letters that Unicode does not take apart into a letter and an accent.
var plainLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ß", "ss", "æ", "ae", "œ", "oe", "’", "'")

// Fold drops case and accents, so that "munoz" finds "Muñoz".
func Fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return strings.ToLower(text) // a search of a whole library folds each trial
	}
	return plainLetters.Replace(strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII && unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r)) // the detour joins the Greek σ and ς
	}, norm.NFD.String(text)))
}

// Matches reports whether each word of a query is somewhere in the texts.
func Matches(query string, texts ...string) bool {
	all := Fold(strings.Join(texts, " "))
	for word := range strings.FieldsSeq(Fold(query)) {
		if !strings.Contains(all, word) {
			return false
		}
	}
	return true
}
