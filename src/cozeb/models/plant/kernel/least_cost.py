"""The cheapest supply for each hour, with battery energy held back for dearer hours ahead.

Four reserves are planned backwards through the year. Each is the energy that some later hours will
use, and that no surplus or worthwhile purchase in between will bring: hours of a middling price or
more, dear hours, hours beyond the grid's limit, and hours that would otherwise go short. An hour
of tier k leaves reserve k in the battery.
"""

from cozeb.arrays import Floats
from cozeb.models.plant.kernel import cogen, heat
from cozeb.models.plant.kernel.balance import (
    Offer,
    Prices,
    battery_can_give,
    battery_can_take,
    close_lane,
    export_allowed,
    import_allowed,
    open_lane,
    share_power,
)
from cozeb.models.plant.kernel.block import (
    HALF,
    LANES,
    ONE,
    TINY,
    ZERO,
    Block,
    Hour,
    Kind,
    clip,
    copy_lanes,
    inlined,
)
from cozeb.models.plant.kernel.machines import (
    Served,
    chiller_power,
    cogen_efficiency,
    cooling_wanted,
    serve,
    waste_heat_at_full_load,
)

FOR_MIDDLING, FOR_DEAR, FOR_PEAKS, FIRM = range(4)


@inlined
def pays_to_store(b: Block, j: int, buy_price: float) -> bool:
    """Whether power bought now and stored is cheaper than the co-generators' at their best."""
    round_trip = b.battery_charge_efficiency[j] * b.battery_discharge_efficiency[j]
    return buy_price * cogen_efficiency(b, j, ONE) < b.fuel_price[j] * round_trip  # type: ignore[no-any-return]


@inlined
def generated_price(b: Block, j: int) -> float:
    """Fuel and wear for a kWh from the co-generators at full load."""
    fuel = b.fuel_price[j] / cogen_efficiency(b, j, ONE)
    price: float = fuel + b.cogen_wear_price[j] * b.per_cogen_kw[j]
    return price


@inlined
def reserve_before(
    b: Block, j: int, after: float, used: float, spare: float, least: float
) -> float:
    """The reserve [kWh] before an hour that uses or can spare this much power."""
    drawn = clip(used, ZERO, b.battery_discharge_kw[j]) * b.stored_per_given[j]
    refill = clip(spare, ZERO, b.battery_charge_kw[j]) * b.battery_charge_efficiency[j]
    return clip(after + drawn - refill, least, b.battery_ceiling_kwh[j] - b.battery_floor_kwh[j])


@inlined
def plan_reserves(b: Block, hour: Hour, reserves: Floats, row: int, kind: Kind) -> None:
    """Store the reserves needed before this hour at `row` of [row, reserve, lane].

    The block's own hold those needed after it. Each includes those for dearer hours.
    """
    wind_output, buy_price, tier, fill_tier = (
        hour.wind_output,
        hour.buy_price,
        hour.tier,
        hour.fill_tier,
    )
    if kind.heats:
        heat.expect_heat(b, hour)
    for j in range(LANES):
        renewable, demand = open_lane(b, j, wind_output, kind)
        b.least_running[j] = ONE
        if kind.heats:
            heat.order_by_cost(b, j, buy_price)
        deficit = serve(b, j, ZERO, demand, kind).demand - renewable
        if kind.heats:
            heat.order_by_cost(b, j, b.unmet_power_price[j])
        firm_supply = renewable + b.cogen_kw[j] + b.import_limit[j]
        short = serve(b, j, b.cogen_kw[j], demand, kind).demand - firm_supply
        to_buy = b.import_limit[j] - deficit
        firm = reserve_before(b, j, b.firm_reserve[j], short, -short, ZERO)
        spare = to_buy if pays_to_store(b, j, buy_price) else -deficit
        peaks = reserve_before(b, j, b.peak_reserve[j], -to_buy, spare, firm)
        used, spare = deficit if tier > ONE else -to_buy, to_buy if fill_tier <= ONE else -deficit
        dear = reserve_before(b, j, b.fill_level[j], used, spare, peaks)
        used, spare = deficit if tier > ZERO else -to_buy, to_buy if fill_tier <= ZERO else -deficit
        b.reserve[j] = reserve_before(b, j, b.reserve[j], used, spare, dear)
        b.fill_level[j], b.peak_reserve[j], b.firm_reserve[j] = dear, peaks, firm
    copy_lanes(reserves[row, FOR_MIDDLING], b.reserve)
    copy_lanes(reserves[row, FOR_DEAR], b.fill_level)
    copy_lanes(reserves[row, FOR_PEAKS], b.peak_reserve)
    copy_lanes(reserves[row, FIRM], b.firm_reserve)


@inlined
def heat_power_price(b: Block, j: int, net_demand: float, prices: Prices, kind: Kind) -> float:
    """What the electricity that a heat pump would draw is worth this hour."""
    cooling = chiller_power(b, j, min(cooling_wanted(b, j, kind), b.chiller_kw[j]))
    heating = min(b.heat_left[j], b.heat_pump_limit[j] + b.heater_kw[j]) * b.heat_pump_eir[j]
    deficit = net_demand + cooling + heating
    beyond_grid = deficit - b.import_limit[j]
    generated = b.fuel_price[j] / cogen_efficiency(b, j, ONE)
    price: float = generated if beyond_grid <= b.cogen_kw[j] else b.unmet_power_price[j]
    price = prices.buy if beyond_grid <= ZERO else price
    forgone = prices.sell if -deficit < export_allowed(b, j, prices.sell) else ZERO
    return forgone if deficit <= ZERO else price


@inlined
def serve_at_rest(b: Block, j: int, wind_output: float, prices: Prices, kind: Kind) -> Served:
    """Open a lane, order its heat sources by cost, and serve it with no co-generator running."""
    renewable, demand = open_lane(b, j, wind_output, kind)
    b.renewable[j], b.base_demand[j], b.least_running[j] = renewable, demand, ONE
    if kind.heats:
        heat.order_by_cost(b, j, heat_power_price(b, j, demand - renewable, prices, kind))
    return serve(b, j, ZERO, demand, kind)


@inlined
def open_hour(b: Block, hour: Hour, reserves: Floats, row: int, kind: Kind) -> bool:
    """Order the heat sources, and split the battery into free and reserved energy.

    Returns whether any lane needs its absorption chillers.
    """
    wind_output, prices = hour.wind_output, Prices(hour.buy_price, hour.sell_price)
    copy_lanes(b.reserve, reserves[row, int(hour.tier)])
    copy_lanes(b.fill_level, reserves[row, int(hour.fill_tier)])
    copy_lanes(b.firm_reserve, reserves[row, FIRM])
    any_short, fills = False, hour.fill_tier < FOR_PEAKS
    for j in range(LANES):
        deficit = b.deficit[j] = (
            serve_at_rest(b, j, wind_output, prices, kind).demand - b.renewable[j]
        )
        free = ZERO if prices.buy < ZERO else battery_can_give(b, j, b.reserve[j])
        free = max(
            free, min(deficit - b.import_limit[j], battery_can_give(b, j, b.firm_reserve[j]))
        )
        b.battery_free[j], b.battery_spare[j] = free, battery_can_give(b, j, ZERO) - free
        b.firm_top_up[j] = battery_can_take(b, j, b.battery_floor_kwh[j] + b.firm_reserve[j])
        wanted = battery_can_take(b, j, b.battery_floor_kwh[j] + b.fill_level[j])
        wanted = wanted if fills | pays_to_store(b, j, prices.buy) else ZERO
        b.top_up[j] = max(wanted, b.firm_top_up[j])
        b.solved_output[j] = b.best_output[j] = b.low[j] = ZERO
        any_short |= cogen.cooling_shortfall(b, j, kind) > ZERO
    return any_short


@inlined
def stores_surplus(hour: Hour, kind: Kind) -> bool:
    """Rather than sell it. A plan has already said how much to store."""
    return (hour.stores_surplus > ZERO) & (not kind.planned)  # type: ignore[no-any-return]


@inlined
def fuel_and_wear(b: Block, j: int, served: Served) -> float:
    """What the hour costs, but for the grid and unmet load."""
    cost: float = (
        served.fuel * b.fuel_price[j]
        + served.running * b.cogen_wear_price[j]
        + served.boiled * b.boiler_price[j]
        + served.district * b.district_price[j]
    )
    return cost


@inlined
def weigh_output(b: Block, hour: Hour, trial: int, kind: Kind) -> bool:
    """Keep `solved_output` if it is the cheapest yet, and bound the next one to try.

    After none at all, that is an output that follows the load, and then one that gives only what
    the grid cannot. Returns whether any lane has reason to try it.
    """
    buy_price, sell_price, stores = hour.buy_price, hour.sell_price, stores_surplus(hour, kind)
    is_first, is_worth_trying = trial == 0, False
    first = ONE if is_first else ZERO
    for j in range(LANES):
        output = b.solved_output[j]
        served = serve(b, j, output, b.base_demand[j], kind)
        offer = Offer(b.battery_free[j], b.battery_spare[j], b.top_up[j], stores)
        power = share_power(b, j, served.demand - b.renewable[j] - output, offer, sell_price, kind)
        # Reserve energy is worth less than load unmet now, and far more than fuel.
        reserve_lost = max(power.discharge - offer.free, ZERO) - min(power.charge, b.firm_top_up[j])
        cost = (
            fuel_and_wear(b, j, served)
            + power.bought * buy_price
            - power.sold * sell_price
            + (max(power.unmet, ZERO) + HALF * reserve_lost) * b.unmet_power_price[j]
            + served.unmet_cooling * b.unmet_cooling_price[j]
            + served.unmet_heat * b.unmet_heat_price[j]
        )
        if kind.planned:
            cost += (power.over_target + HALF * reserve_lost) * b.over_target_price[j]
        # Both sides of a choice are read first: a choice between fields would not vectorise.
        best_cost, best_output = b.best_cost[j], b.best_output[j]
        is_best = is_first | (cost < best_cost)
        b.best_cost[j] = cost if is_best else best_cost
        b.best_output[j] = output if is_best else best_output
        least = first * b.low[j] + (ONE - first) * b.cooling_output[j]
        others = offer.free - b.firm_top_up[j] + (ONE - first) * import_allowed(b, j, kind)
        b.cooling_output[j], b.low[j], b.high[j] = least, least, b.cogen_kw[j]
        b.other_supply[j] = b.renewable[j] + others
        cogen.start_solving(b, j, b.deficit[j] - others)
        is_worth_trying |= (b.deficit[j] > others) | (least > ZERO)
    return is_worth_trying


@inlined
def heat_led_output(b: Block, j: int, kind: Kind) -> float:
    """The co-generators' output whose heat is all wanted."""
    absorbed = min(cooling_wanted(b, j, kind), b.absorption_kw[j])
    wanted = b.heat_left[j] + absorbed * b.per_absorption_cop[j]
    return min(wanted / max(waste_heat_at_full_load(b, j), TINY), b.cogen_kw[j])  # type: ignore[no-any-return]


@inlined
def choose_output(b: Block, hour: Hour, any_short: bool, kind: Kind) -> None:
    """Set `best_output`. Under a plan, an output led by heat and full output are tried too."""
    if any_short:
        cogen.find_cooling_output(b, kind)
    last_solved = 2 if kind.on_grid else 1
    for trial in range(last_solved + (3 if kind.planned else 1)):
        is_worth_solving = weigh_output(b, hour, trial, kind)
        if trial < last_solved and is_worth_solving:
            cogen.solve_output(b, kind)
        elif not kind.planned:
            break
        else:
            share_of_full = ONE if trial > last_solved else ZERO
            for j in range(LANES):
                led = heat_led_output(b, j, kind)
                b.solved_output[j] = max(led, share_of_full * b.cogen_kw[j])


@inlined
def close_hour(b: Block, hour: Hour, kind: Kind) -> None:
    prices, stores = Prices(hour.buy_price, hour.sell_price), stores_surplus(hour, kind)
    for j in range(LANES):
        served = serve(b, j, b.best_output[j], b.base_demand[j], kind)
        offer = Offer(b.battery_free[j], b.battery_spare[j], b.top_up[j], stores)
        close_lane(b, j, b.renewable[j], served, offer, prices, kind)
