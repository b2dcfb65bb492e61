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
    battery_can_give,
    battery_can_take,
    close_lane,
    open_lane,
    share_power,
)
from cozeb.models.plant.kernel.block import (
    HALF,
    LANES,
    ONE,
    ZERO,
    Block,
    Hour,
    Kind,
    clip,
    copy_lanes,
    inlined,
)
from cozeb.models.plant.kernel.machines import chiller_power, cogen_efficiency, serve

FOR_MIDDLING, FOR_DEAR, FOR_PEAKS, FIRM = range(4)


@inlined
def pays_to_store(b: Block, j: int, buy_price: float) -> bool:
    """Whether power bought now and stored is cheaper than the co-generators' at their best."""
    round_trip = b.charge_efficiency[j] * b.given_per_stored[j]
    return buy_price * cogen_efficiency(b, j, ONE) < b.fuel_price[j] * round_trip  # type: ignore[no-any-return]


@inlined
def reserve_before(
    b: Block, j: int, after: float, used: float, spare: float, least: float
) -> float:
    """The reserve [kWh] before an hour that uses or can spare this much power."""
    drawn = clip(used, ZERO, b.most_given[j]) * b.stored_per_given[j]
    refill = clip(spare, ZERO, b.charge_kw[j]) * b.charge_efficiency[j]
    return clip(after + drawn - refill, least, b.battery_ceiling[j] - b.battery_floor[j])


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
def heat_power_price(b: Block, j: int, net_demand: float, buy: float, sell: float) -> float:
    """What the electricity that a heat pump would draw is worth this hour."""
    cooling = chiller_power(b, j, min(b.cooling_load[j], b.chiller_kw[j]))
    heating = min(b.heat_left[j], b.heat_pump_limit[j] + b.heater_kw[j]) * b.heat_pump_eir[j]
    deficit = net_demand + cooling + heating
    beyond_grid = deficit - b.import_limit[j]
    generated = b.fuel_price[j] / cogen_efficiency(b, j, ONE)
    price: float = generated if beyond_grid <= b.cogen_kw[j] else b.unmet_power_price[j]
    price = buy if beyond_grid <= ZERO else price
    forgone = sell if -deficit < b.export_limit[j] else ZERO
    return forgone if deficit <= ZERO else price


@inlined
def open_hour(b: Block, hour: Hour, reserves: Floats, row: int, kind: Kind) -> bool:
    """Order the heat sources, and split the battery into free and reserved energy.

    Returns whether any lane needs its absorption chillers.
    """
    wind_output, buy_price, sell_price = hour.wind_output, hour.buy_price, hour.sell_price
    copy_lanes(b.reserve, reserves[row, int(hour.tier)])
    copy_lanes(b.fill_level, reserves[row, int(hour.fill_tier)])
    copy_lanes(b.firm_reserve, reserves[row, FIRM])
    if kind.heats:
        heat.use_solar_heat(b, hour)
    any_short, fills = False, hour.fill_tier < FOR_PEAKS
    for j in range(LANES):
        renewable, demand = open_lane(b, j, wind_output, kind)
        b.renewable[j], b.base_demand[j], b.least_running[j] = renewable, demand, ONE
        if kind.heats:
            price = heat_power_price(b, j, demand - renewable, buy_price, sell_price)
            heat.order_by_cost(b, j, price)
        deficit = b.deficit[j] = serve(b, j, ZERO, demand, kind).demand - renewable
        free = ZERO if buy_price < ZERO else battery_can_give(b, j, b.reserve[j])
        free = max(
            free, min(deficit - b.import_limit[j], battery_can_give(b, j, b.firm_reserve[j]))
        )
        b.battery_free[j], b.battery_spare[j] = free, battery_can_give(b, j, ZERO) - free
        b.firm_top_up[j] = battery_can_take(b, j, b.battery_floor[j] + b.firm_reserve[j])
        wanted = battery_can_take(b, j, b.battery_floor[j] + b.fill_level[j])
        wanted = wanted if fills | pays_to_store(b, j, buy_price) else ZERO
        # Under a demand charge, buying for the battery never sets the month's peak.
        headroom = min(wanted, b.peak_import[j] - deficit)
        wanted = headroom if b.shaves_peaks[j] > ZERO else wanted
        b.top_up[j] = max(wanted, b.firm_top_up[j])
        b.solved_output[j] = b.best_output[j] = b.low[j] = ZERO
        any_short |= cogen.cooling_shortfall(b, j) > ZERO
    return any_short


@inlined
def weigh_output(b: Block, hour: Hour, trial: int, kind: Kind) -> bool:
    """Keep `solved_output` if it is the cheapest yet, and bound the next one to try.

    After none at all, that is an output that follows the load, and then one that gives only what
    the grid cannot. Returns whether any lane has reason to try it.
    """
    buy_price, sell_price, stores = hour.buy_price, hour.sell_price, hour.stores_surplus > ZERO
    is_first, is_worth_trying = trial == 0, False
    first = ONE if is_first else ZERO
    for j in range(LANES):
        output = b.solved_output[j]
        served = serve(b, j, output, b.base_demand[j], kind)
        offer = Offer(b.battery_free[j], b.battery_spare[j], b.top_up[j], stores)
        power = share_power(b, j, served.demand - b.renewable[j] - output, offer, kind)
        # Reserve energy is worth less than load unmet now, and far more than fuel.
        reserve_lost = max(power.discharge - offer.free, ZERO) - min(power.charge, b.firm_top_up[j])
        cost = (
            served.fuel * b.fuel_price[j]
            + served.running * b.cogen_wear_price[j]
            + served.boiled * b.boiler_price[j]
            + served.district * b.district_price[j]
            + power.bought * buy_price
            - power.sold * sell_price
            + (max(power.unmet, ZERO) + HALF * reserve_lost) * b.unmet_power_price[j]
            + served.unmet_cooling * b.unmet_cooling_price[j]
            + served.unmet_heat * b.unmet_heat_price[j]
        )
        # Both sides of a choice are read first: a choice between fields would not vectorise.
        best_cost, best_output = b.best_cost[j], b.best_output[j]
        is_best = is_first | (cost < best_cost)
        b.best_cost[j] = cost if is_best else best_cost
        b.best_output[j] = output if is_best else best_output
        least = first * b.low[j] + (ONE - first) * b.cooling_output[j]
        others = offer.free - b.firm_top_up[j] + (ONE - first) * b.import_limit[j]
        b.cooling_output[j], b.low[j], b.high[j] = least, least, b.cogen_kw[j]
        b.other_supply[j] = b.renewable[j] + others
        cogen.start_solving(b, j, b.deficit[j] - others)
        is_worth_trying |= (b.deficit[j] > others) | (least > ZERO)
    return is_worth_trying


@inlined
def any_hour(b: Block, hour: Hour, reserves: Floats, row: int, has_cogen: bool, kind: Kind) -> None:
    any_short = open_hour(b, hour, reserves, row, kind)
    if has_cogen:
        if any_short:
            cogen.find_cooling_output(b, kind)
        last_trial = 2 if kind.on_grid else 1
        for trial in range(last_trial + 1):
            if not weigh_output(b, hour, trial, kind) or trial == last_trial:
                break
            cogen.solve_output(b, kind)
    buy_price, stores = hour.buy_price, hour.stores_surplus > ZERO
    for j in range(LANES):
        served = serve(b, j, b.best_output[j], b.base_demand[j], kind)
        offer = Offer(b.battery_free[j], b.battery_spare[j], b.top_up[j], stores)
        close_lane(b, j, b.renewable[j], served, offer, buy_price, kind)
