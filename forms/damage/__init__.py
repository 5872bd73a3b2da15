"""Damage reports, modelled on 彰化縣災情查報通報方式, and the lists that go with them."""
