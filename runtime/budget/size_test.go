package budget

import "testing"

func TestSizes(t *testing.T) {
	for text, want := range map[string]int64{
		"512MiB": 512 << 20, "1.5gib": 3 << 29, "2G": 2 << 30, "3 MB": 3e6, "1001": 1001, "0": 0,
		"": -1, "MiB": -1, "-1": -1, "1e3": -1, "0.1": -1, "99999999999TiB": -1,
	} {
		got, err := ParseSize(text)
		if err != nil {
			got = -1
		} else if again, _ := ParseSize(FormatSize(got)); again != got {
			t.Errorf("%d is spelt %s", got, FormatSize(got))
		}
		if got != want {
			t.Errorf("%q is %d, want %d", text, got, want)
		}
	}
}
