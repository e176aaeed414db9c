// Package e2e tests the installed command as a stranger meets it: installed from
// a git URL or an archive, killed in mid-run, and driven in a browser. It is a
// module of its own to keep the browser driver out of the library's requirements.
package e2e
