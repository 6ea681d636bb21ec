// Package evaluation describes how a scan's model was fitted, and how it did on labels that
// were hidden from it. Package detect fills these in.
package evaluation
