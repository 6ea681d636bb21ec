package tune_test

import "github.com/linkwinnow/linkwinnow/csr/formats"

// The ways in which the files are read.
var (
	asFiled    = formats.Options{}
	unweighted = formats.Options{Unweighted: true}
	routes     = formats.Options{Columns: []string{"3", "5"}}
)

// konectGraph is a row of Tables 1 to 3 in Hochbaum, Spaen and Velednitsky,
// "Detecting Aberrant Linking Behavior in Directed Networks".
type konectGraph struct {
	name, file  string
	reading     formats.Options
	nodes, arcs int

	best    float64       // the highest modularity of any method
	percent [5]float64    // of best: MRF, TrustRank, AntiTrustRank, PageRank, Random
	links   [3][3]float64 // the three link metrics, each for the first three methods
}

// konectGraphs are all the paper's graphs but the two of WEBSPAM-UK.
var konectGraphs = []konectGraph{
	{"Bison", "out.moreno_bison_bison", asFiled, 26, 314,
		0.279, [5]float64{82.4, 100.0, 94.3, 84.4, 36.2}, [3][3]float64{{0.16, 0.20, 0.16}, {0.46, 0.51, 0.59}, {0.29, 0.28, 0.24}}},
	{"Cattle", "out.moreno_cattle_cattle", asFiled, 28, 217,
		0.294, [5]float64{84.5, 100.0, 80.5, 97.9, 31.3}, [3][3]float64{{0.02, 0.08, 0.03}, {0.58, 0.63, 0.69}, {0.04, 0.06, 0.05}}},
	{"Hens", "out.moreno_hens_hens", unweighted, 32, 496,
		0.233, [5]float64{99.3, 100.0, 99.8, 100.0, 29.5}, [3][3]float64{{0.03, 0.04, 0.04}, {0.45, 0.48, 0.48}, {0.07, 0.07, 0.08}}},
	{"Cora", "out.subelj_cora_cora", unweighted, 23166, 91500,
		0.517, [5]float64{55.7, 57.3, 100.0, 32.1, 12.2}, [3][3]float64{{0.00, 0.02, 0.05}, {0.36, 0.41, 0.98}, {0.00, 0.01, 0.08}}},
	{"DBLP", "cit-DBLP.edges", unweighted, 12591, 49728,
		0.409, [5]float64{100.0, 89.3, 41.2, 58.1, 16.4}, [3][3]float64{{0.00, 0.09, 0.01}, {0.43, 0.48, 1.18}, {0.00, 0.06, 0.05}}},
	{"Company", "out.radoslaw_email_email", asFiled, 167, 5783,
		0.405, [5]float64{66.1, 100.0, 89.8, 65.5, 22.1}, [3][3]float64{{0.33, 0.94, 0.19}, {0.83, 0.55, 1.91}, {0.18, 0.23, 0.28}}},
	{"DNC Emails", "out.dnc-temporalGraph", asFiled, 1891, 5517,
		0.402, [5]float64{100.0, 47.4, 37.7, 22.3, 21.2}, [3][3]float64{{0.06, 2.35, 0.11}, {0.66, 0.20, 0.86}, {0.05, 0.38, 0.36}}},
	{"Slashdot", "out.slashdot-threads", asFiled, 51083, 130370,
		0.321, [5]float64{93.9, 69.2, 100.0, 49.9, 20.7}, [3][3]float64{{0.06, 0.35, 0.17}, {0.80, 0.31, 1.27}, {0.03, 0.21, 0.23}}},
	{"University", "out.opsahl-ucsocial", asFiled, 1899, 20296,
		0.342, [5]float64{100.0, 63.1, 62.1, 29.7, 18.1}, [3][3]float64{{0.23, 1.11, 0.19}, {0.60, 0.36, 2.46}, {0.24, 0.35, 0.41}}},
	{"Blogs", "out.moreno_blogs_blogs", unweighted, 1224, 19022,
		0.302, [5]float64{100.0, 70.8, 81.2, 57.8, 23.3}, [3][3]float64{{0.08, 0.49, 0.15}, {0.33, 0.31, 1.13}, {0.09, 0.22, 0.29}}},
	{"Google", "cfinder-google.links.tsv", unweighted, 15763, 170335,
		0.448, [5]float64{100.0, 71.2, 94.4, 53.1, 15.7}, [3][3]float64{{0.00, 0.07, 0.13}, {0.60, 0.32, 0.96}, {0.00, 0.15, 0.15}}},
	{"Airports 1", "openflights.routes.dat", routes, 3425, 37594,
		0.577, [5]float64{100.0, 45.9, 51.6, 17.8, 10.6}, [3][3]float64{{0.24, 1.84, 0.19}, {0.87, 0.25, 4.15}, {0.09, 0.45, 0.30}}},
	{"Airports 2", "inf-openflights.edges", unweighted, 2939, 30501,
		0.591, [5]float64{100.0, 71.2, 47.9, 19.9, 10.7}, [3][3]float64{{0.07, 0.64, 0.33}, {0.47, 0.28, 0.82}, {0.15, 0.36, 0.33}}},
	{"Proteins", "maayan-Stelzl.txt", unweighted, 1706, 6171,
		0.517, [5]float64{100.0, 68.5, 68.9, 1.2, 13.6}, [3][3]float64{{0.19, 0.69, 0.22}, {0.52, 0.37, 1.25}, {0.27, 0.38, 0.34}}},
	{"Advogato", "out.advogato", asFiled, 6539, 47135,
		0.392, [5]float64{100.0, 72.7, 76.8, 53.8, 17.4}, [3][3]float64{{0.11, 0.75, 0.13}, {0.39, 0.29, 1.86}, {0.10, 0.31, 0.28}}},
	{"Dorm", "out.moreno_oz_oz", asFiled, 217, 2672,
		0.615, [5]float64{57.3, 100.0, 66.4, 63.4, 11.1}, [3][3]float64{{0.19, 0.21, 0.25}, {0.55, 0.65, 0.86}, {0.29, 0.17, 0.23}}},
	{"High School", "out.moreno_highschool_highschool", asFiled, 70, 366,
		0.739, [5]float64{89.2, 100.0, 92.2, 94.9, 14.5}, [3][3]float64{{0.04, 0.08, 0.09}, {0.62, 0.85, 0.76}, {0.05, 0.05, 0.08}}},
	{"Physicians", "out.moreno_innovation_innovation", unweighted, 241, 1098,
		0.931, [5]float64{94.1, 82.8, 100.0, 43.8, 8.7}, [3][3]float64{{0.00, 0.00, 0.00}, {0.88, 0.79, 1.03}, {0.00, 0.00, 0.00}}},
	{"Twitter", "out.ego-twitter", unweighted, 23370, 33101,
		0.244, [5]float64{92.7, 7.7, 15.1, 100.0, 31.9}, [3][3]float64{{0.00, 0.03, 0.00}, {0.80, 0.74, 1.57}, {0.00, 0.01, 0.00}}},
	{"FL Dry Season", "eco-foodweb-baydry.edges", asFiled, 128, 2137,
		0.581, [5]float64{100.0, 85.3, 51.1, 90.4, 22.1}, [3][3]float64{{0.00, 0.00, 0.09}, {1.96, 1.42, 7.09}, {0.00, 0.00, 0.18}}},
	{"FL Wet Season", "eco-foodweb-baywet.edges", asFiled, 128, 2106,
		0.588, [5]float64{100.0, 93.4, 78.2, 93.4, 28.3}, [3][3]float64{{0.00, 0.35, 0.05}, {1.70, 0.34, 5.80}, {0.00, 0.06, 0.14}}},
}
