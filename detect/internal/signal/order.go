package signal

import (
	"slices"
	"strings"
)

// rowOrder is the order of the built-in signals in a row. It decides which questions the trees draw.
var rowOrder = strings.Fields(`
pagerank trustrank reverse_trustrank antitrustrank forward_antitrustrank spam_mass mrf_low mrf_high in_spam_share out_spam_share
cocited_spam_share coupled_spam_share in_degree out_degree farm farm_size farm_spam_share relative_trustrank relative_reverse_trustrank
relative_antitrustrank relative_forward_antitrustrank forward_spam_odds reverse_spam_odds in_spam_density out_spam_density
cocited_spam_density coupled_spam_density cocited_good_density coupled_good_density cocited_spam_odds coupled_spam_odds leaky_farm
dense_block domain_size domain_spam_share domain_spam_density suffix_size suffix_spam_share suffix_spam_density linking_domains name_length
name_digits name_spam_share name_spam_density reverse_pagerank in_weight out_weight in_returned out_returned pagerank_per_link
reverse_pagerank_per_link degree_ratio in_mean_in_degree in_mean_out_degree in_mean_in_weight in_mean_out_weight in_mean_in_returned
in_mean_out_returned in_mean_pagerank in_mean_reverse_pagerank in_max_in_degree in_max_out_degree in_min_in_degree in_min_out_degree
cocited_mean_in_degree cocited_mean_out_degree out_mean_in_degree out_mean_out_degree out_mean_in_weight out_mean_out_weight
out_mean_in_returned out_mean_out_returned out_mean_pagerank out_mean_reverse_pagerank out_max_in_degree out_max_out_degree
out_min_in_degree out_min_out_degree coupled_mean_in_degree coupled_mean_out_degree`)

// places returns, for signals in the order of their families, the place of each in a row.
func (l Layout) places() (places []int) {
	for i, s := range l.inFamilyOrder() {
		place := slices.Index(rowOrder, s.Name)
		if place < 0 {
			place = i
		}
		places = append(places, place)
	}
	return places
}

// Signals describes a row.
func (l Layout) Signals() []Signal {
	signals := l.inFamilyOrder()
	ordered := make([]Signal, len(signals))
	for i, place := range l.places() {
		ordered[place] = signals[i]
	}
	return ordered
}
