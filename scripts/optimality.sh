#!/bin/sh
# Usage: optimality.sh PIRCHECK all|quick CSV
# `all` writes the proven optimum of every class to CSV. `quick` confirms the quick rows in it.
set -eu
pircheck=$1 part=$2 csv=$3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# N K M L sums privacy
quick='
2 3 1 1 3 demand
2 5 1 1 5 demand
2 6 2 1 6 demand
2 7 2 1 2 demand
2 3 1 2 6 demand
3 3 1 2 6 demand
3 5 1 2 1 demand
3 3 1 3 1 demand
1 5 1 1 5 demand
2 3 1 1 3 demand-and-side
2 4 2 1 4 demand
2 5 2 1 5 demand
2 7 2 1 7 demand
3 5 1 1 5 demand
3 7 2 2 1 demand
4 3 1 3 1 demand'
slow='
2 7 1 1 7 demand
2 8 2 1 8 demand
2 8 4 1 8 demand
2 11 2 1 2 demand
2 19 2 1 1 demand
2 4 2 2 8 demand
2 5 1 2 2 demand
2 3 1 3 3 demand
3 4 2 2 8 demand
3 5 2 2 2 demand
3 9 3 2 1 demand
4 5 2 3 1 demand'
[ "$part" = all ] || slow=

field() { sed -n "s/^  \"$1\": \"\(.*\)\",\$/\1/p" "$scratch/answer.json"; }

echo N,K,M,L,sums,privacy,optimum,R,against_R,r_star > "$scratch/found.csv"
echo "$quick$slow" | while read -r n k m l sums privacy; do
    [ -n "$n" ] || continue
    rm -f "$scratch/proof.json"
    # Exit code 1 is an answer too: the class has no private scheme.
    "$pircheck" optimize -N "$n" -K "$k" -M "$m" -L "$l" --sums "$sums" --privacy "$privacy" \
        --max-work 1e12 --certificate "$scratch/proof.json" --json > "$scratch/answer.json" ||
        [ $? = 1 ]
    "$pircheck" recheck "$scratch/proof.json" --max-work 1e12
    rate=$(field rate)
    echo "$n,$k,$m,$l,$sums,$privacy,${rate:-none},$(field paper_rate),$(field against_paper),$(field r_star)" \
        >> "$scratch/found.csv"
done

if [ "$part" = all ]; then
    cp "$scratch/found.csv" "$csv"
else
    head -n "$(wc -l < "$scratch/found.csv")" "$csv" | diff - "$scratch/found.csv"
fi
