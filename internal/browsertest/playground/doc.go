// Package playground holds the tests and the benchmark that drive the playground in a browser.
// They build the site, unless DGOIMC_SITE names a folder that holds one.
package playground
