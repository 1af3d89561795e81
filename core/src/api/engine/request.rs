//! The list of requests. Each has a file of its own, with `async fn answer(self, &Context)`.

use super::Context;
use crate::api::requests::caveats::{Caveats, Qualify};
use crate::api::requests::fit::{Fit, Fitted};
use crate::api::unstable::*;
use crate::api::*;
use serde::{Deserialize, Serialize};

/// A request that knows the type of its answer.
pub trait Question: Into<Request> {
    /// What the request yields when its input can be used.
    type Answer;

    /// Takes the answer out of the response to this kind of request.
    fn answer_in(response: Response) -> Result<Self::Answer, Rejection>;
}

macro_rules! requests {
    ($($(#[$attribute:meta])* $request:ident => $answer:ty,)*) => {
        /// Anything that an [`Engine`] can be asked.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Request {
            $(#[doc = concat!("See [`", stringify!($request), "`].")] $(#[$attribute])* $request(Box<$request>),)*
        }

        /// The answer to the [`Request`] of the same name, or why there is none.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Response {
            $(#[doc = concat!("The answer to [`", stringify!($request), "`].")] $(#[$attribute])* $request(Box<$answer>),)*
            /// The input cannot be used.
            Rejected(Rejection),
        }

        impl Request {
            pub(crate) async fn respond(self, cx: &Context) -> Response {
                let answer = match self {
                    $(Request::$request(request) => {
                        Box::pin(request.answer(cx)).await.map(|answer| Response::$request(Box::new(answer)))
                    })*
                };
                answer.unwrap_or_else(Response::Rejected)
            }
        }

        $(impl From<$request> for Request {
            fn from(request: $request) -> Request {
                Request::$request(Box::new(request))
            }
        }

        impl Question for $request {
            type Answer = $answer;

            fn answer_in(response: Response) -> Result<$answer, Rejection> {
                match response {
                    Response::$request(answer) => Ok(*answer),
                    Response::Rejected(rejection) => Err(rejection),
                    _ => Err(Rejection::because("request", "this is the response to another request")),
                }
            }
        })*
    };
}

// A request that only the page or the command needs is `#[doc(hidden)]`, and its types are in `unstable`.
requests! {
    #[doc(hidden)]
    Advise => Advice,
    Agree => Agreement,
    Check => Checked,
    Compare => Compared,
    Diagram => Drawing,
    #[doc(hidden)]
    Dispute => Disputed,
    Encode => Encoded,
    Examine => Findings,
    Explore => Explored,
    Export => Exported,
    #[doc(hidden)] Fit => Fitted,
    Graph => Graphed,
    Latex => String,
    Pictures => Pictured,
    Grade => Graded,
    #[doc(hidden)]
    Law => Tested,
    Lockstep => Lanes,
    Play => Game,
    #[doc(hidden)] Qualify => Caveats,
    #[doc(hidden)]
    Readings => Alternatives,
    #[doc(hidden)] Promela => PromelaModel,
    Replay => Replayed,
    Run => Played,
    Step => Stepped,
    Suggest => Suggestions,
    Traces => TraceList,
    #[doc(hidden)] Unfold => Unfolded,
    Verify => Verified,
    #[doc(hidden)] Assess => Graded,
    #[doc(hidden)] Depict => Depicted,
    #[doc(hidden)] Figure => Figured,
    #[doc(hidden)] MarkSheet => Marks,
    #[doc(hidden)] Publish => Published,
    #[doc(hidden)] ReadLesson => Lesson,
    #[doc(hidden)] TryOut => Vec<String>,
    #[doc(hidden)] Blame => Option<Note>,
    #[doc(hidden)] FittedDiagram => Diagrammed,
    #[doc(hidden)] Onward => Vec<u32>,
    #[doc(hidden)] Past => Vec<Printed>,
    #[doc(hidden)] Showcase => Shown,
    #[doc(hidden)] Visit => Vec<u32>,
    #[doc(hidden)]
    Audit => Audited,
    #[doc(hidden)]
    AuditReport => String,
    #[doc(hidden)]
    Failures => FailureTable,
    #[doc(hidden)]
    Repair => String,
    #[doc(hidden)]
    StepTogether => SteppedTogether,
    #[doc(hidden)]
    Unpack => Vec<Attachment>,
}
