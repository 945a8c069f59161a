from cdktf import App

from shop_stack import ShopSettings, ShopStack

ENVIRONMENTS = {
    'dev': ShopSettings(
        region='cn-hangzhou',
        state_bucket='your-dev-state',
        lock_instance='your-dev-locks',
        initial_shards=1,
        analysts=['reports'],
        analysts_read_payments=True,
    ),
    'prod': ShopSettings(
        region='cn-hangzhou',
        state_bucket='your-prod-state',
        lock_instance='your-prod-locks',
        initial_shards=8,
        analysts=['reports'],
        analysts_read_payments=False,
    ),
}

if __name__ == '__main__':
    app = App()
    for environment, settings in ENVIRONMENTS.items():
        ShopStack(app, environment, settings)
    app.synth()
