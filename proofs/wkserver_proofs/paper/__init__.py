"""The paper's own numbers, such as "Lemma 4.2(iii)" and "(19)", and the claims they lead to."""
