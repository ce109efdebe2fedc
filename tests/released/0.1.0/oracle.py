from mssm_mp.pricing import PricingAnswer


def best_column(request):
    j = int(request.weights.clip(min=0).sum(axis=0).argmax())
    return PricingAnswer([((request.weights[:, j] > 0).nonzero()[0], [j])])
