namespace Expp.Solving;

/// <summary>The part of the homotopy that varies: it holds the relaxed point, and moves it downhill on f + λh.</summary>
internal interface IInnerStep
{
    /// <summary>Takes the stage's weight, and forgets any momentum.</summary>
    void BeginStage(in Stage stage);

    /// <summary>Makes one iteration, allocating nothing, and returns ‖x⁺ − x‖ / ‖x‖.</summary>
    double Advance(int iteration);

    /// <summary>Whether later stages have nothing left to do. Asked after each stage.</summary>
    bool HasArrived(Schedule schedule);

    /// <summary>
    /// The objective at the rounded point in the user's units, and the distance to it. Must not affect the path.
    /// </summary>
    (double Objective, double Distance) Measure();
}
