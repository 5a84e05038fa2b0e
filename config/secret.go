package config

import (
	"fmt"
	"io"
	"os"
	"strings"
)

// Secret is a password, token or private address. It prints and marshals as a mask.
type Secret string

const mask = "<secret>"

// Reveal returns the secret itself.
func (s Secret) Reveal() string { return string(s) }

func (s Secret) String() string { return mask }

// Format masks the secret under every verb.
func (s Secret) Format(state fmt.State, _ rune) { _, _ = io.WriteString(state, mask) }

// MarshalText masks the secret in JSON and in logs.
func (s Secret) MarshalText() ([]byte, error) { return []byte(mask), nil }

// secret reads a secret from the key itself, or from the file that the key with "_file" added names.
func (s *section) secret(key string) Secret {
	inline, file := s.key(key), s.key(key+"_file")
	if !file.set() {
		return Secret(inline.text(""))
	}
	if inline.set() {
		file.fail("give %s or %s_file, not both", key, key)
	}
	content, err := os.ReadFile(file.path(""))
	if err != nil {
		file.fail("%v", err)
		return ""
	}
	text := strings.TrimRight(strings.TrimPrefix(string(content), "\ufeff"), "\r\n")
	if text == "" {
		file.fail("the file is empty")
	}
	return Secret(text)
}

// nonEmptySecret refuses an empty secret, which is most often a variable that was set to nothing.
func (s *section) nonEmptySecret(key, consequence string) Secret {
	before := len(s.file.problems)
	secret := s.secret(key)
	if secret == "" && s.key(key).set() && len(s.file.problems) == before {
		s.key(key).fail("is empty%s; give it a value or remove it", consequence)
	}
	return secret
}
