package sketch

import (
	"regexp"
	"strings"
	"unicode"
)

type tokenKind int

const (
	endToken tokenKind = iota
	numberToken
	wordToken
	quotedToken
	unitToken // in brackets
	assignToken
	separatorToken
	openToken  // of an object
	closeToken // of an object
)

type token struct {
	kind tokenKind
	text string
}

const punctuation = " \t:=,;|&()[]{}<>\"'"

// literals are the words that stand for a value after a label.
var literals = map[string]string{
	"true": "1", "false": "0", "null": "", "none": "", "nan": "", "-nan": "", "inf": "", "-inf": "", "ovf": "",
}

var (
	commaNumber = regexp.MustCompile(`\d,\d`)
	commaList   = regexp.MustCompile(`\d,-?\d+,-?\d|\d\.\d|"|[[(]-?\d`)
)

// tokens cuts a labelled line into its parts, and ends them with an endToken.
func (n *names) tokens(line string) []token {
	decimalComma := commaNumber.MatchString(line) && !commaList.MatchString(line)
	var all []token
	for line = strings.TrimSpace(line); line != ""; line = strings.TrimLeft(line, " ") {
		var next token
		next, line = n.cutToken(line, decimalComma)
		if value, isLiteral := literals[strings.ToLower(next.text)]; isLiteral && next.kind == wordToken {
			next = token{numberToken, value}
		}
		all = append(all, next)
	}
	return append(all, token{})
}

func (n *names) cutToken(text string, decimalComma bool) (token, string) {
	switch c := text[0]; c {
	case ':', '=':
		return token{kind: assignToken}, text[1:]
	case '{':
		return token{kind: openToken}, text[1:]
	case '}':
		return token{kind: closeToken}, text[1:]
	case '"', '\'':
		if inner, rest, closed := strings.Cut(text[1:], text[:1]); closed {
			return token{quotedToken, inner}, rest
		}
	case '(', '[':
		if end := strings.IndexAny(text, ")]"); end > 0 && n.isUnit(text[1:end]) {
			return token{unitToken, text[1:end]}, text[end+1:]
		}
	}
	if strings.IndexByte(punctuation, text[0]) >= 0 {
		return token{kind: separatorToken}, text[1:]
	}
	if startsWithNumber(text) {
		end := numberEnd(text, decimalComma)
		if n.mayFollowNumber(text[end:]) {
			return token{numberToken, strings.Replace(text[:end], ",", ".", 1)}, text[end:]
		}
	}
	word, rest := cutWord(text)
	if !strings.ContainsFunc(word, func(r rune) bool { return unicode.IsLetter(r) || strings.ContainsRune("°%", r) }) {
		return token{kind: separatorToken}, rest
	}
	return token{wordToken, word}, rest
}

func cutWord(text string) (word, rest string) {
	end := strings.IndexAny(text, punctuation)
	if end < 0 {
		return text, ""
	}
	return text[:end], text[end:]
}

// mayFollowNumber allows a unit or the next label to touch a number, but not the rest of "0x3f".
func (n *names) mayFollowNumber(text string) bool {
	word, rest := cutWord(text)
	if word == "" || word == "*/" || n.isUnit(word) {
		return true
	}
	return unicode.IsLetter(rune(word[0])) && strings.IndexAny(rest, ":=") == 0
}

// numberEnd returns the length of the number with which a text starts.
func numberEnd(text string, decimalComma bool) int {
	digitsFrom := func(i int) int {
		for i < len(text) && isDigit(text[i]) {
			i++
		}
		return i
	}
	end := 0
	if text[0] == '-' || text[0] == '+' {
		end++
	}
	end = digitsFrom(end)
	if end < len(text) && (text[end] == '.' || decimalComma && text[end] == ',' && digitsFrom(end+1) > end+1) {
		end = digitsFrom(end + 1)
	}
	if end+1 < len(text) && (text[end] == 'e' || text[end] == 'E') {
		exponent := end + 1
		if text[exponent] == '-' || text[exponent] == '+' {
			exponent++
		}
		if after := digitsFrom(exponent); after > exponent {
			end = after
		}
	}
	return end
}
